from libc.errno cimport EIO
from libc.stdint cimport int32_t, int64_t
from posix.unistd cimport pread


cdef inline int32_t* read_list(int file, int64_t start, int64_t size, int32_t* out) except NULL nogil:
    # One list of a CSR whose indices are in a file.
    if size and pread(file, out, 4 * size, 4 * start) != 4 * size:
        with gil:
            raise OSError(EIO, "a temporary file could not be read")
    return out
