"""Bytes, text, documents and arrays from files, and files written whole or not at all."""
