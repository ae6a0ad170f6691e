"""What kernels share: CSR arrays, buffers, CPU dispatch and the stop flag."""
