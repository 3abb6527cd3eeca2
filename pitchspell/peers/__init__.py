"""Other people's programs, each as a function that an entry of the study can name."""
