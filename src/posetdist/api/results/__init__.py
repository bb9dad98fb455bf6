"""What the functions return: plain typed values. Words and pictures are made elsewhere."""
