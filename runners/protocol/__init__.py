"""What is to be run: runs, problems, studies, profiles, and the paper's numbers."""
