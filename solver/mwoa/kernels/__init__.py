"""The compiled part of `mwoa`: moves on plans held as linked lists."""
