"""Lengths to codewords, and symbols to raw bits and back."""
