"""The porting kit: vectors, the conformance runner and the trace checker."""
