"""What only the user can say: the questions that a file raises."""
