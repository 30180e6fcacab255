/* Power cuts at seeded moments of the real store's work. POWER_CUTS sets how many, and POWER_SEED which. */
#include "core/file.h"
#include "tests/power/card.h"
#include "tests/power/station.h"
#include "tests/support/check.h"
#include "tests/support/folder.h"

#include <stdio.h>

enum { USUAL_CUTS = 120, CUTS_A_LIFE = 12, CHANGES_A_LIFE = 12, FILLING_CHANGES = 110, LONGEST_BATCH = 60 };

enum origin { NO_FOLDER, FORMAT_1, LAST_CUT };

/* What was promised from a moment on. */
struct step {
    int moment;
    struct promises promised;
};

/* A controller's work from one beginning, which the card has watched. */
struct life {
    struct folder parent;
    char *folder, *cut_folder;
    struct random dice;
    struct station station;
    struct step *steps;
    size_t step_count;
    int last_moment;
};

static void note_step(struct life *life)
{
    life->last_moment = card_look();
    *APPEND(life->steps, life->step_count) = (struct step){life->last_moment, life->station.promised};
}

static void start(struct life *life)
{
    REQUIRE(station_start(&life->station), "the store cannot be written");
    note_step(life);
}

static void stop(struct life *life)
{
    life->station.promised.running = false;
    note_step(life);
    station_stop(&life->station);
    note_step(life);
}

static void change(struct life *life, enum promised_number which, int amount)
{
    station_change(&life->station, which, amount);
    note_step(life);
}

/* With `fills_journal`, there is a checkpoint while it runs, after which the journal is overwritten. */
static void live(struct life *life, bool fills_journal)
{
    life->step_count = 0;
    card_begin(life->folder);
    life->station.promised.running = false;
    note_step(life);
    start(life);
    for (int i = 0; fills_journal && i < FILLING_CHANGES; i++)
        change(life, SAMPLED, LONGEST_BATCH);
    const int restart = random_below(&life->dice, CHANGES_A_LIFE);
    for (int i = 0; i < CHANGES_A_LIFE; i++) {
        const enum promised_number which = i < PROMISED_NUMBERS ? i : random_below(&life->dice, PROMISED_NUMBERS);
        change(life, which, which == SAMPLED ? 1 + random_below(&life->dice, 12) : 1);
        if (i == restart) {
            stop(life);
            start(life);
        }
    }
    stop(life);
    card_end();
}

static const struct promises *promised_at(const struct life *life, int moment)
{
    const struct step *step = life->steps + life->step_count - 1;
    while (step > life->steps && step->moment > moment)
        step--;
    return &step->promised;
}

static const char *cut(struct life *life, int moment, const char *unsynced, struct promises *found)
{
    card_cut(moment, unsynced, &life->dice, life->cut_folder);
    const char *loss = station_find_loss(life->cut_folder, promised_at(life, moment), found);
    file_remove_folder(life->cut_folder);
    return loss;
}

static int any_moment(struct life *life)
{
    return random_below(&life->dice, life->last_moment + 1);
}

/* The next life begins with the recovery from a cut, and must keep whatever one start has shown of that. */
static void go_on_from_a_cut(struct life *life)
{
    const int moment = any_moment(life);
    struct random same_dice = life->dice;
    const char *loss = cut(life, moment, "", &life->station.promised);
    REQUIRE(!loss, "%s", loss);
    /* Only config.backup may yet lack a setting that was never acknowledged. */
    life->station.promised.at_least[SETTING] = promised_at(life, moment)->at_least[SETTING];
    card_cut(moment, "", &same_dice, life->folder);
}

static void prepare(struct life *life, enum origin origin)
{
    file_remove_folder(life->folder);
    life->station = (struct station){.folder = life->folder};
    if (origin == FORMAT_1)
        station_lay_format_1(&life->station);
    if (origin == LAST_CUT)
        go_on_from_a_cut(life);
}

static int number_of(const char *variable, int otherwise)
{
    const char *text = getenv(variable);
    return text ? atoi(text) : otherwise;
}

static void begin(struct life *life, int seed)
{
    *life = (struct life){.parent = folder_create(), .dice = {seed}};
    life->folder = allocate_text("%s/state", life->parent.path);
    life->cut_folder = allocate_text("%s/cut", life->parent.path);
}

static void end(struct life *life)
{
    folder_remove(&life->parent);
    free(life->folder);
    free(life->cut_folder);
    free(life->steps);
}

static void no_acknowledged_change_is_lost_and_the_store_always_opens(void **state)
{
    static const enum origin origins[] = {NO_FOLDER, LAST_CUT, FORMAT_1, LAST_CUT, LAST_CUT};
    const int cuts = number_of("POWER_CUTS", USUAL_CUTS);
    struct life life;
    int losses = 0;
    begin(&life, number_of("POWER_SEED", 1));
    for (int number = 0, made = 0; made < cuts; number++) {
        prepare(&life, origins[number % COUNT(origins)]);
        live(&life, number % (2 * COUNT(origins)) == 2 * COUNT(origins) - 1);
        for (int i = 0; i < CUTS_A_LIFE && made < cuts; i++, made++) {
            struct promises found;
            /* A third fall in the start, where a database is made, recovered or upgraded. */
            const int moment = i % 3 ? any_moment(&life) : random_below(&life.dice, life.steps[1].moment + 1);
            const char *loss = cut(&life, moment, "", &found);
            if (loss && losses++ < 20)
                printf("life %d, moment %d of %d: %s\n", number, moment, life.last_moment, loss);
        }
    }
    printf("Power cuts that lost an acknowledged change or the store: %d of %d\n", losses, cuts);
    end(&life);
    assert_int_equal(losses, 0);
}

static void the_upgrade_survives_a_kill_at_each_of_its_steps(void **state)
{
    struct life life;
    struct promises found;
    begin(&life, 1);
    prepare(&life, FORMAT_1);
    live(&life, false);
    for (int moment = 0; moment <= life.steps[1].moment; moment++) {
        card_kill(moment, life.cut_folder);
        const char *loss = station_find_loss(life.cut_folder, promised_at(&life, moment), &found);
        REQUIRE(!loss, "moment %d: %s", moment, loss);
        file_remove_folder(life.cut_folder);
    }
    end(&life);
}

static void expect_loss_without(struct life *life, const char *unsynced)
{
    struct promises found;
    for (int tries = 0; tries < 2000; tries++) {
        const char *loss = cut(life, any_moment(life), unsynced, &found);
        if (loss) {
            printf("Without the syncs of \"%s\", cut %d shows that %s\n", unsynced, tries + 1, loss);
            return;
        }
    }
    fail_msg("nothing is lost without the syncs of \"%s\"", unsynced);
}

static void it_fails_when_any_one_kind_of_sync_is_taken_out(void **state)
{
    static const char *const synced[] = {
        "promos.db-wal", "promos.db", "config.backup.new", "retained.backup.new", "driven-outputs.new", ".", ".."};
    struct life life;
    begin(&life, 1);
    prepare(&life, NO_FOLDER);
    live(&life, false);
    for (size_t i = 0; i < COUNT(synced); i++)
        expect_loss_without(&life, synced[i]);
    prepare(&life, FORMAT_1);
    live(&life, false);
    expect_loss_without(&life, "promos.db.new");
    end(&life);
}

RUN_TESTS(TEST(no_acknowledged_change_is_lost_and_the_store_always_opens),
          TEST(the_upgrade_survives_a_kill_at_each_of_its_steps), TEST(it_fails_when_any_one_kind_of_sync_is_taken_out))
