// The text of --help, for 80 columns.
#ifndef FLOWLOG_ANALYZE_USAGE_H
#define FLOWLOG_ANALYZE_USAGE_H

extern const char usage[];

#endif
