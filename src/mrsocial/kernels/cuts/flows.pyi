# Used only by other kernels, through flows.pxd.
