#include "base/memory.h"
#include "driver/workers.h"
#include "support/testing.h"

#include <signal.h>
#include <unistd.h>

enum {
    CRASHES = 1,
    HANGS = 3,
    RUNS_OUT = 4,
    JOB_COUNT = 7
};

static void work(void *context, size_t job, Text *reply) {
    (void)context;
    if (job == CRASHES) {
        raise(SIGKILL);
    } else if (job == HANGS) {
        pause();
    } else if (job == RUNS_OUT) {
        heap_fail();
    }
    text_format(reply, "done %zu", job);
}

static void finish(void *outcomes, size_t job, const Text *reply, const char *mishap) {
    text_add((Text *)outcomes + job, reply ? text_string(reply) : mishap);
}

TEST(a_job_that_fails_takes_no_other_with_it) {
    static const char *const expected[JOB_COUNT] = {"done 0",
                                                    "crashed (Killed)",
                                                    "done 2",
                                                    "did not finish in 2 seconds",
                                                    "ran out of memory",
                                                    "done 5",
                                                    "done 6"};
    Text outcomes[JOB_COUNT] = {0};
    assert_int_equal(workers_run(&(Jobs){.count = JOB_COUNT,
                                         .workers = 2,
                                         .seconds_allowed = 2,
                                         .context = outcomes,
                                         .work = work,
                                         .finish = finish}),
                     0);
    for (size_t job = 0; job < JOB_COUNT; job++) {
        assert_string_equal(text_string(&outcomes[job]), expected[job]);
    }
}

static void spin(void *context, size_t job, Text *reply) {
    (void)context, (void)job, (void)reply;
    for (volatile bool is_running = true; is_running;) {
    }
}

static unsigned one_second(void *context, size_t job) {
    (void)context, (void)job;
    return 1;
}

static void keep_mishap(void *text, size_t job, const Text *reply, const char *mishap) {
    (void)job;
    text_add(text, reply ? "" : mishap);
}

TEST(a_job_ends_when_its_processor_time_is_up) {
    Text mishap = {0};
    Jobs jobs = {.count = 1,
                 .workers = 1,
                 .seconds_allowed = 100,
                 .context = &mishap,
                 .work = spin,
                 .finish = keep_mishap,
                 .processor_seconds = one_second};
    assert_int_equal(workers_run(&jobs), 0);
    assert_string_equal(text_string(&mishap), "did not finish in 1 seconds of processor time");
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_job_ends_when_its_processor_time_is_up),
                                       cmocka_unit_test(a_job_that_fails_takes_no_other_with_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
