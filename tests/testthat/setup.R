# CRAN allows two threads, and data.table takes half of a machine's.
threads_before <- data.table::setDTthreads(min(2, data.table::getDTthreads()))
withr::defer(data.table::setDTthreads(threads_before), teardown_env())
