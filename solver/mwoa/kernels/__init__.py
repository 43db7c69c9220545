"""The compiled part of `mwoa`: moves on plans that are held as linked lists."""
