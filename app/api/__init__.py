"""The HTTP edge. It validates, stores and answers, and never solves."""
