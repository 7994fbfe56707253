"""What the readers of other rule languages share. An import means the same, or is refused."""
