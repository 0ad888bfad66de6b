"""Keeping the book in step with a file that the ERP writes, and the ERP with the desk."""
