"""What a student wrote, as terms with their places."""
