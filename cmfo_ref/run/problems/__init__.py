"""Problems: the model, its file, and its form in a journal."""
