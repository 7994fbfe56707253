"""Why a conclusion follows, or why it does not. Both are found in the finished model."""
