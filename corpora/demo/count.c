#include "tally.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

typedef struct Job {
    pthread_t thread;
    const char *path;
    Table *words;
    bool started;
    bool finished;
} Job;

static void *count_file(void *argument) {
    Job *job = argument;
    FILE *file = fopen(job->path, "r");
    if (!file) {
        perror(job->path);
        return NULL;
    }
    char text[64];
    while (fscanf(file, "%*[^A-Za-z]") != EOF && fscanf(file, "%63[A-Za-z]", text) == 1) {
        table_add(job->words, text, 1);
    }
    fclose(file);
    job->finished = true;
    return NULL;
}

static void merge_word(Word *word, void *total) {
    table_add(total, word->text, word->count);
}

int count_files(char **paths, int path_count, Table *total) {
    Job *jobs = xcalloc(path_count, sizeof *jobs);
    for (int i = 0; i < path_count; i++) {
        jobs[i].path = paths[i];
        jobs[i].words = xcalloc(1, sizeof(Table));
        jobs[i].started = pthread_create(&jobs[i].thread, NULL, count_file, &jobs[i]) == 0;
    }
    int failures = 0;
    for (int i = 0; i < path_count; i++) {
        if (jobs[i].started) {
            pthread_join(jobs[i].thread, NULL);
        }
        failures += !jobs[i].finished;
        table_each(jobs[i].words, merge_word, total);
        table_free(jobs[i].words);
    }
    free(jobs);
    return failures;
}
