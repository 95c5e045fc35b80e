# make builds the shared library in BUILD; make install puts it under PREFIX, with the header and a
# pkg-config file.
PREFIX ?= /usr/local
BUILD ?= build
VERSION ?= 0

ifeq ($(shell go env GOOS),darwin)
LIBRARY = libqprep.dylib
NAME = -Wl,-install_name,@rpath/$(LIBRARY)
else
LIBRARY = libqprep.so
NAME = -Wl,-soname,$(LIBRARY)
endif

.PHONY: library install

library:
	CGO_ENABLED=1 go build -buildmode=c-shared -trimpath -ldflags='-s -w -X main.version=$(VERSION) -extldflags=$(NAME)' -o '$(BUILD)/$(LIBRARY)' .

install: library
	mkdir -p '$(DESTDIR)$(PREFIX)/include' '$(DESTDIR)$(PREFIX)/lib/pkgconfig'
	cp qprep.h '$(DESTDIR)$(PREFIX)/include/'
	cp '$(BUILD)/$(LIBRARY)' '$(DESTDIR)$(PREFIX)/lib/'
	{ echo 'prefix=$(PREFIX)'; sed 's/@VERSION@/$(VERSION)/' qprep.pc.in; } >'$(DESTDIR)$(PREFIX)/lib/pkgconfig/qprep.pc'
