#include "front/source.h"

#include "base/file.h"
#include "base/path.h"

#include <string.h>

static bool find_text(Loader *loader, const char *path, NamedText *found) {
    const char *name = path_normalize(&loader->arena, path);
    vec_each (text, &loader->options->include_texts) {
        if (strcmp(text->name, name) == 0) {
            *found = *text;
            return true;
        }
    }
    return false;
}

static bool find_file(Loader *loader, const char *folder, const char *name, NamedText *found) {
    const char *path = strcmp(folder, ".") == 0 ? name : path_join(&loader->arena, folder, name);
    *found = (NamedText){path, NULL};
    return path_exists(path) && !path_is_folder(path);
}

static void warn_if_hidden(Loader *loader, Place place, const char *folder, NamedText text) {
    NamedText file;
    Text contents = {0};
    if (find_file(loader, folder, text.name, &file) && file_read(file.name, &contents) == 0 &&
        strcmp(text_string(&contents), text.text) != 0) {
        loader_warning(loader, place, "this is the built-in '%s'; write './%s' for the one on disk",
                       text.name, text.name);
    }
    text_free(&contents);
}

bool source_find(Loader *loader, NamedText from, Place place, const char *name, NamedText *found) {
    const char *folder = path_parent(&loader->arena, from.name);
    if (!from.text && find_text(loader, name, found) && strcmp(found->name, name) == 0) {
        warn_if_hidden(loader, place, folder, *found);
        return true;
    }
    bool is_beside = from.text && *name != '/'
                         ? find_text(loader, path_join(&loader->arena, folder, name), found)
                         : find_file(loader, folder, name, found);
    if (is_beside || find_text(loader, name, found)) {
        return true;
    }
    vec_each (other, &loader->options->include_folders) {
        if (find_file(loader, *other, name, found)) {
            return true;
        }
    }
    return false;
}

bool source_open(Loader *loader, NamedText source, SourceFile *file) {
    Text contents = {0};
    bool ok = source.text || file_read_text(source.name, &contents, loader->diagnostics);
    text_mend_line_ends(&contents);
    file->name = arena_string(&loader->program->storage, source.name);
    file->length = source.text ? strlen(source.text) : contents.length;
    file->text = source.text
                     ? source.text
                     : arena_substring(&loader->arena, text_string(&contents), file->length);
    vec_push(&loader->files, *file);
    text_free(&contents);
    return ok;
}
