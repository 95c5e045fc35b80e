// Package process stops and measures the other programs that qprep runs, with their children. On
// systems other than Unix it can only kill the program itself.
package process
