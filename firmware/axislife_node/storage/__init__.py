"""What outlasts a power cut: the epochs, their files, and when they are written."""
