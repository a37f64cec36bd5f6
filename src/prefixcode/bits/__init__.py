"""From lengths to codewords, and encoding and decoding raw bits."""
