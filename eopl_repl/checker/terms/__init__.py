"""Terms in the book's notation as somebody wrote them, with their names and their places."""
