"""What holds only while a computation is pending: winds, handlers and parameters."""
