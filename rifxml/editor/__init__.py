"""For editors and documentation tools: the language server, and the lexer of Pygments."""
