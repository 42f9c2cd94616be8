// The files of a program, which are on the disk or among the texts in memory. A NamedText without
// a text stands for one on the disk.
#ifndef FLOWLOG_FRONT_SOURCE_H
#define FLOWLOG_FRONT_SOURCE_H

#include "front/loader.h"

// Finds the file that `from` includes at that place, and reports nothing if there is none.
//
// The exact name of a text in memory always means that text. Other names are looked for beside the
// including file, then among the texts, then in the include folders.
bool source_find(Loader *loader, NamedText from, Place place, const char *name, NamedText *found);

// The file's text lasts until the program is loaded, so that messages can quote it.
bool source_open(Loader *loader, NamedText source, SourceFile *file);

#endif
