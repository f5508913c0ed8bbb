"""Publishing and replaying the committed runs."""
