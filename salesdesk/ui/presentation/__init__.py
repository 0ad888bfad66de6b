"""The full-screen demonstration, and the PDF for management."""
