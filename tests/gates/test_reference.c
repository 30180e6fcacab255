/* Random 500-gate programs against a plain evaluator, which is written from docs/gates.md and shares no code with the
 * real one: it walks a tree, keeps quality apart from value, works out every gate on every scan, and times by stamps.
 * Gates read each other in any order, but a bad value cannot circle; test_feedback.c has the programs where it can.
 */
#include "core/random.h"
#include "tests/support/fixture.h"

enum kind {
    CONSTANT,
    READ,
    OR,
    XOR,
    AND,
    NOT,
    LT,
    LE,
    GT,
    GE,
    EQ,
    NE,
    ADD,
    SUB,
    MUL,
    DIV,
    NEG,
    IF,
    MIN,
    MAX,
    ABS,
    LIMIT,
    IS_BAD,
    LATCH,
    DELAY,
    PULSE,
    RISE,
    EVERY,
    ABOVE,
    BELOW,
    KINDS
};

static const struct {
    const char *text;
    int arity, rank; /* rank 9 is a function or a leaf */
} syntax[KINDS] = {
    [CONSTANT] = {"", 0, 9},   [READ] = {"", 0, 9},       [OR] = {"or", 2, 0},      [XOR] = {"xor", 2, 1},
    [AND] = {"and", 2, 2},     [NOT] = {"not ", 1, 3},    [LT] = {"<", 2, 4},       [LE] = {"<=", 2, 4},
    [GT] = {">", 2, 4},        [GE] = {">=", 2, 4},       [EQ] = {"==", 2, 4},      [NE] = {"!=", 2, 4},
    [ADD] = {"+", 2, 5},       [SUB] = {"-", 2, 5},       [MUL] = {"*", 2, 6},      [DIV] = {"/", 2, 6},
    [NEG] = {"-", 1, 7},       [IF] = {"if", 3, 9},       [MIN] = {"min", 2, 9},    [MAX] = {"max", 3, 9},
    [ABS] = {"abs", 1, 9},     [LIMIT] = {"limit", 3, 9}, [IS_BAD] = {"bad", 1, 9}, [LATCH] = {"latch", 2, 9},
    [DELAY] = {"delay", 3, 9}, [PULSE] = {"pulse", 2, 9}, [RISE] = {"rise", 1, 9},  [EVERY] = {"every", 1, 9},
    [ABOVE] = {"above", 3, 9}, [BELOW] = {"below", 3, 9},
};

struct value {
    double number;
    bool good;
};

struct tree {
    enum kind kind;
    struct tree *child[3];
    double number;
    point_id point;
    bool state, last, waiting;
    double since; /* seconds */
};

static struct tree forest[30000];
static size_t planted;
static struct value cells[POINT_COUNT];
static struct random dice;
static double now;

static point_id any_point(void)
{
    static const int ranges[][2] = {{POINT_I, 24}, {POINT_I, 24},    {POINT_AD, 12},   {POINT_R, 8},
                                    {POINT_O, 8},  {POINT_L, GATES}, {POINT_L, GATES}, {POINT_N, GATES}};
    const int *range = ranges[random_below(&dice, COUNT(ranges))];
    return point_at(range[0], random_below(&dice, range[1]));
}

static struct tree *constant(double number)
{
    forest[planted] = (struct tree){.kind = CONSTANT, .number = number};
    return &forest[planted++];
}

/* A bad value passes only to a higher level. */
static int level_of(point_id point)
{
    if (point_in(point, POINT_L, 2 * GATES))
        return (point - POINT_L) * 137 % GATES;
    return point_in(point, POINT_R, 8) ? 100 + 50 * (point - POINT_R) : -1;
}

static struct tree *plant_tree(int depth, int level)
{
    struct tree *tree = constant(random_below(&dice, 9) * 0.5);
    tree->kind = depth ? (enum kind)random_below(&dice, KINDS) : random_below(&dice, 5) ? READ : CONSTANT;
    do
        tree->point = any_point();
    while (level_of(tree->point) >= level);
    for (int i = 0; i < syntax[tree->kind].arity; i++) {
        const bool fixed = tree->kind == EVERY || (i && (tree->kind > LATCH || tree->kind == LIMIT));
        tree->child[i] = fixed ? constant((tree->kind == LIMIT ? 4 * (i - 1) : 0) + (1 + random_below(&dice, 6)) * 0.5)
                               : plant_tree(random_below(&dice, depth), tree->kind >= IS_BAD ? GATES : level);
    }
    return tree;
}

/* With no more brackets than the stated precedence needs. */
static void print_tree(FILE *out, const struct tree *tree, int least_rank)
{
    const int rank = syntax[tree->kind].rank, arity = syntax[tree->kind].arity;
    fputs(rank < least_rank ? "(" : "", out);
    if (tree->kind == CONSTANT) {
        fprintf(out, "%g", tree->number);
    } else if (tree->kind == READ) {
        fputs(point_name(tree->point).text, out);
    } else if (rank == 9) {
        for (int i = 0; i < arity; i++) {
            fprintf(out, "%s%s", i ? "" : syntax[tree->kind].text, i ? ", " : "(");
            print_tree(out, tree->child[i], 0);
        }
        fputs(")", out);
    } else {
        if (arity == 2)
            print_tree(out, tree->child[0], rank + (rank == 4));
        fprintf(out, " %s ", syntax[tree->kind].text);
        print_tree(out, tree->child[arity - 1], rank + (arity == 2));
    }
    fputs(rank < least_rank ? ")" : "", out);
}

static struct value good(double number)
{
    return (struct value){number, isfinite(number)};
}

static bool remember(struct tree *tree, const struct value *in)
{
    const bool high = in[0].number != 0, rose = in[0].good && high && !tree->last;
    if (in[0].good)
        tree->last = high;
    if (tree->kind == LATCH && in[1].good && in[1].number != 0)
        return false;
    if (tree->kind == RISE)
        return rose;
    if (tree->kind == EVERY)
        return fmod(now, in[0].number) == 0;
    if (tree->kind == PULSE) {
        const bool running = tree->state && now - tree->since < in[1].number;
        tree->since = rose && !running ? now : tree->since;
        return running || rose;
    }
    if (!in[0].good) {
        tree->since += 0.5;
        return tree->state;
    }
    if (tree->kind == LATCH)
        return in[1].good && high ? true : tree->state;
    if (tree->kind == ABOVE)
        return in[0].number > in[1].number ? true : in[0].number < in[1].number - in[2].number ? false : tree->state;
    if (tree->kind == BELOW)
        return in[0].number < in[1].number ? true : in[0].number > in[1].number + in[2].number ? false : tree->state;
    tree->since = tree->waiting ? tree->since : now;
    tree->waiting = high != tree->state && now - tree->since < in[high ? 1 : 2].number;
    return tree->waiting ? tree->state : high;
}

static struct value walk(struct tree *tree)
{
    struct value in[3] = {{0, true}, {0, true}, {0, true}};
    for (int i = 0; i < syntax[tree->kind].arity; i++)
        in[i] = walk(tree->child[i]);
    const double a = in[0].number, b = in[1].number, c = in[2].number;
    if (tree->kind >= LATCH)
        return good(tree->state = remember(tree, in));
    if (tree->kind == READ && point_in(tree->point, POINT_N, GATES))
        return (struct value){cells[tree->point - GATES].number == 0, cells[tree->point - GATES].good};
    if (tree->kind == READ)
        return cells[tree->point];
    if (tree->kind == IS_BAD)
        return good(!in[0].good);
    if (tree->kind == IF && in[0].good)
        return in[a != 0 ? 1 : 2];
    for (int i = 0; i < 2; i++)
        if (in[i].good && ((tree->kind == AND && in[i].number == 0) || (tree->kind == OR && in[i].number != 0)))
            return good(tree->kind == OR);
    if (!in[0].good || !in[1].good || !in[2].good)
        return (struct value){0, false};
    const double results[KINDS] = {[CONSTANT] = tree->number,
                                   [OR] = 0,
                                   [XOR] = !a != !b,
                                   [AND] = 1,
                                   [NOT] = !a,
                                   [LT] = (a < b),
                                   [LE] = (a <= b),
                                   [GT] = (a > b),
                                   [GE] = (a >= b),
                                   [EQ] = (a == b),
                                   [NE] = (a != b),
                                   [ADD] = a + b,
                                   [SUB] = a - b,
                                   [MUL] = a * b,
                                   [DIV] = b ? a / b : NAN,
                                   [NEG] = -a,
                                   [MIN] = fmin(a, b),
                                   [MAX] = fmax(fmax(a, b), c),
                                   [ABS] = fabs(a),
                                   [LIMIT] = fmin(fmax(a, b), c)};
    return good(results[tree->kind]);
}

static struct {
    struct tree *result, *condition;
    point_id target;
} gates[GATES];

static char *invent_program(void)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    fputs("[gates]\n", out);
    planted = 0;
    for (int i = 0; i < GATES; i++) {
        const int level = level_of(point_at(POINT_L, i));
        gates[i].result = plant_tree(1 + random_below(&dice, 4), level);
        gates[i].target = random_below(&dice, 12)
                              ? POINT_NONE
                              : point_at(random_below(&dice, 2) ? POINT_R : POINT_O, random_below(&dice, 8));
        if (point_in(gates[i].target, POINT_R, 8) && level_of(gates[i].target) <= level)
            gates[i].target = POINT_NONE;
        gates[i].condition = gates[i].target && random_below(&dice, 2) ? plant_tree(1, level) : NULL;
    }
    /* The order in the file must not matter. */
    for (int i = GATES - 1; i >= 0; i--) {
        fprintf(out, "%s = ", point_name(point_at(POINT_L, i)).text);
        print_tree(out, gates[i].result, 0);
        if (gates[i].target)
            fprintf(out, " -> %s%s", point_name(gates[i].target).text, gates[i].condition ? " when " : "");
        if (gates[i].condition)
            print_tree(out, gates[i].condition, 0);
        fputs("\n", out);
    }
    fclose(out);
    return text;
}

static void reference_scan(void)
{
    now += 0.5;
    for (int i = 0; i < GATES; i++) {
        const struct value result = walk(gates[i].result),
                           when = gates[i].condition ? walk(gates[i].condition) : good(1);
        cells[POINT_L + i] = result;
        if (!gates[i].target || !when.good || when.number == 0)
            continue;
        if (point_in(gates[i].target, POINT_O, 8))
            cells[gates[i].target] = good(result.good && result.number != 0);
        else
            cells[gates[i].target] = (struct value){fmax(-1e15, fmin(result.number, 1e15)), result.good};
    }
}

static void random_programs_agree_with_the_plain_evaluator(void **state)
{
    long good_ones = 0, bad_ones = 0;
    for (uint64_t seed = 1; seed <= 12; seed++) {
        dice.state = seed;
        now = 0;
        char *text = invent_program();
        struct fixture *fixture = fixture_create(text);
        double *real = fixture->state->image.value;
        for (int point = 0; point < POINT_COUNT; point++)
            cells[point] = good(0);
        for (int scan = 0; scan < 300; scan++) {
            for (int change = random_below(&dice, 3); change > 0; change--) {
                const point_id point = any_point();
                const double number =
                    point_has(point, TRAIT_BINARY) ? random_below(&dice, 2) : random_below(&dice, 13) * 0.5 - 2;
                if (point_has(point, TRAIT_INPUT))
                    cells[point] = good(real[point] = random_below(&dice, 10) ? number : BAD);
            }
            reference_scan();
            fixture_scan(fixture, 1);
            for (int point = POINT_L; point < POINT_N; point++) {
                REQUIRE(cells[point].good ? real[point] == cells[point].number : isnan(real[point]),
                        "seed %d, scan %d: %s = %s is %g", (int)seed, scan, point_name(point).text,
                        fixture->plant->program.gates[point - POINT_L].entry->value, real[point]);
                ++*(cells[point].good ? &good_ones : &bad_ones);
            }
        }
        fixture_free(fixture);
        free(text);
    }
    assert_true(good_ones > 2 * bad_ones && bad_ones > good_ones / 100);
}

RUN_TESTS(TEST(random_programs_agree_with_the_plain_evaluator))
