#include "regulator/plant/graph.h"

#include "core/text.h"

struct graph {
    const struct plant *plant;
    FILE *out;
    struct point_set used;
};

static void print_escaped(FILE *out, const char *text, int length)
{
    char copy[DOCUMENT_LINE_LIMIT + 1];
    text_format(copy, sizeof copy, "%.*s", length, text);
    text_make_printable(copy);
    for (const char *at = copy; *at; at++)
        fprintf(out, *at == '"' || *at == '\\' ? "\\%c" : *at == '&' ? "%camp;" : "%c", *at);
}

/* A section that is a point, such as [h1], shares that point's node. */
static struct label node_of(struct graph *graph, point_id point, const struct section *section)
{
    struct label name;
    if (!point)
        point = point_by_name(section->title);
    point_set_add(&graph->used, point);
    text_copy(name.text, sizeof name.text, point ? point_name(point).text : section->title);
    return name;
}

static void print_edge(const struct graph *graph, struct label from, struct label to, const char *label)
{
    fprintf(graph->out, "  \"%s\" -> \"%s\" [label=\"%s\"];\n", from.text, to.text, label);
}

static void print_gate(struct graph *graph, int number)
{
    const struct program *program = &graph->plant->program;
    const struct gate *gate = &program->gates[number];
    const struct label self = node_of(graph, point_at(POINT_L, number), NULL);
    struct point_set drawn = {0};
    for (int i = gate->first; i < gate->end; i++) {
        const struct node *node = &program->nodes[i];
        const point_id point = node->operation == OP_TABLE   ? point_at(POINT_T, node->index)
                               : node->operation == OP_POINT ? node->index
                                                             : POINT_NONE;
        if (!point || point_set_has(&drawn, point))
            continue;
        point_set_add(&drawn, point);
        const bool negated = point_in(point, POINT_N, GATES);
        print_edge(graph, node_of(graph, negated ? point_at(POINT_L, point - POINT_N) : point, NULL), self,
                   i > gate->result ? "when"
                   : negated        ? "not"
                                    : "");
    }
    if (gate->target)
        print_edge(graph, self, node_of(graph, gate->target, NULL), "");
}

/* The key tables already say which keys read a point and which drive one. */
static void print_section(struct graph *graph, const struct section *section)
{
    for (size_t i = 0; i < section->count; i++) {
        const struct setting *setting = settings_find(section, section->entries[i].key);
        char words[DOCUMENT_LINE_LIMIT + 1], *rest = words;
        text_copy(words, sizeof words, section->entries[i].value);
        for (const char *word;
             setting && setting->type == SETTING_POINTS && setting->use != USE_MENTION && (word = text_word(&rest));) {
            const struct label point = node_of(graph, dictionary_find(&graph->plant->dictionary, word, NULL), section);
            const struct label self = node_of(graph, POINT_NONE, section);
            const bool reads = setting->use == USE_READ || setting->use == USE_READ_NUMBER;
            print_edge(graph, reads ? point : self, reads ? self : point, setting->key);
        }
    }
}

/* Joins a loop to those of its own points that the logic uses. */
static void join_own_point(struct graph *graph, point_id point)
{
    const struct loops_settings *loops = &graph->plant->loops;
    const struct family *family = point_family(point);
    const struct loop_kind *kind = loop_kind_of(point);
    for (const struct loop *loop = loops->all; loop < loops->all + loops->count; loop++) {
        const int index = (point - family->first) % (family->traits & TRAIT_ROWS_OF_EIGHT ? 8 : family->count);
        if (loop->kind != kind || (family->count > 1 && loop->index != index) ||
            point == point_by_name(loop->section->title))
            continue;
        const struct label self = node_of(graph, POINT_NONE, loop->section), own = point_name(point);
        if (family->traits & TRAIT_WRITABLE)
            print_edge(graph, own, self, "");
        else
            print_edge(graph, self, own, "");
    }
}

static void print_heeded(struct graph *graph, const struct loop *loop)
{
    for (size_t i = 0; i < COUNT(loop->heeded) && loop->heeded[i]; i++)
        print_edge(graph, node_of(graph, loop->heeded[i], NULL), node_of(graph, POINT_NONE, loop->section), "");
    if (loop->demand.point && loop->demand.source)
        print_edge(graph, node_of(graph, loop->demand.point, NULL),
                   node_of(graph, POINT_NONE, loop->demand.source->section), "source");
    if (loop->supply.cascade)
        print_edge(graph, node_of(graph, POINT_NONE, loop->supply.cascade->section),
                   node_of(graph, POINT_NONE, loop->section), "sources");
}

static void print_node(const struct graph *graph, point_id point)
{
    const struct plant *plant = graph->plant;
    const bool is_gate = point_in(point, POINT_L, GATES);
    const struct gate *gate = &plant->program.gates[is_gate ? point - POINT_L : 0];
    fprintf(graph->out, "  \"%s\" [shape=%s, label=\"%s", point_name(point).text,
            is_gate                          ? "box"
            : point_has(point, TRAIT_OUTPUT) ? "doubleoctagon"
                                             : "ellipse",
            dictionary_title(&plant->dictionary, point).text);
    if (is_gate && gate->entry && plant->program.nodes) {
        const struct node *result = &plant->program.nodes[gate->result];
        fputs("\\n", graph->out);
        print_escaped(graph->out, gate->entry->value + result->from, result->to - result->from);
    } else if (*plant->dictionary.info[point].text) {
        fputs("\\n", graph->out);
        print_escaped(graph->out, plant->dictionary.info[point].text, 80);
    }
    fputs("\"];\n", graph->out);
}

void plant_print_graph(const struct plant *plant, FILE *out)
{
    struct graph graph = {.plant = plant, .out = out};
    fputs("digraph plant {\n  rankdir=LR;\n  node [shape=box3d];\n  edge [fontsize=10];\n  label=\"", out);
    print_escaped(out, plant->station.name, 200);
    fputs("\";\n", out);
    for (int number = 0; number < GATES; number++)
        if (plant->program.gates[number].entry)
            print_gate(&graph, number);
    for (size_t i = 0; i < plant->document.count; i++)
        print_section(&graph, &plant->document.sections[i]);
    for (int i = 0; i < plant->loops.count; i++)
        print_heeded(&graph, &plant->loops.all[i]);
    for (point_id point = 1; point < POINT_COUNT; point++) {
        if (point_set_has(&graph.used, point)) {
            join_own_point(&graph, point);
            print_node(&graph, point);
        }
    }
    fputs("}\n", out);
}
