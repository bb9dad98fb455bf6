"""What the functions return: typed values, each with its words. Pictures are made elsewhere."""
