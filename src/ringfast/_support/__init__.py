"""What every layer needs: arrays, files and limits, and for kernels types, bits, dice and containers."""
