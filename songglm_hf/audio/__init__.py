"""A Song as sound: the band's arrangement and instruments, the singing voice, and their mix."""
