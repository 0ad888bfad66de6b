"""What every layer needs: errors, translation, files, folders and progress."""
