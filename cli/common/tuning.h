// How each kind of process sets up the C library's malloc(). libflowlog leaves that to its host.
#ifndef FLOWLOG_COMMON_TUNING_H
#define FLOWLOG_COMMON_TUNING_H

// Call one of them, before anything else.
void tuning_for_engine(void);
void tuning_for_analyzer(void);

#endif
