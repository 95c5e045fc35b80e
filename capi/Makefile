# make builds the shared library in BUILD; make install puts it under PREFIX, with the header and a
# pkg-config file.
PREFIX ?= /usr/local
BUILD ?= build
VERSION ?= $(or $(shell TZ=UTC git log -1 --date=format-local:%Y%m%d%H%M%S --format=0.dev%cd+g%h 2>/dev/null),0)

ifeq ($(shell go env GOOS),darwin)
LIBRARY = libqprep.dylib
NAME = -Wl,-install_name,@rpath/$(LIBRARY),-exported_symbol,_qprep_*
else
LIBRARY = libqprep.so
NAME = -Wl,-soname,$(LIBRARY),--version-script=$(CURDIR)/exports.map
endif

.PHONY: library install

library:
	CGO_ENABLED=1 go build -buildmode=c-shared -trimpath -ldflags="-s -w -X qprep/internal/base/version.release=$(VERSION) \"-extldflags='$(NAME)'\"" -o '$(BUILD)/$(LIBRARY)' .

install: library
	mkdir -p '$(DESTDIR)$(PREFIX)/include' '$(DESTDIR)$(PREFIX)/lib/pkgconfig'
	cp qprep.h '$(DESTDIR)$(PREFIX)/include/'
	cp '$(BUILD)/$(LIBRARY)' '$(DESTDIR)$(PREFIX)/lib/'
	{ echo 'prefix=$(PREFIX)'; sed 's/@VERSION@/$(VERSION)/' qprep.pc.in; } >'$(DESTDIR)$(PREFIX)/lib/pkgconfig/qprep.pc'
