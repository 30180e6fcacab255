/* Creating and removing a loop of any kind, a schedule or a constant. */
#include "core/settings/edit.h"
#include "regulator/plant/build.h"
#include "ui/panel/menu/screens.h"

#include <stdlib.h>
#include <string.h>

enum { PLACES_PER_KIND = 256 }; /* a frame's argument is the kind times this, plus the index */

struct section_kind {
    const char *prefix; /* NULL past the last */
    int count;
    const char *title;
    const char *first_keys;
};

static struct section_kind section_kind(int number)
{
    static const struct section_kind others[] = {
        {"U", SCHEDULES, TRANSLATABLE("Schedules"), "periods = never\n"},
        {"K", CONSTANTS, TRANSLATABLE("Constants"), ""},
        {0},
    };
    int loops = 0;
    while (loop_kinds[loops])
        loops++;
    if (number >= loops)
        return others[number - loops];
    return (struct section_kind){loop_kinds[number]->section, loop_kinds[number]->count, loop_kinds[number]->title, ""};
}

static struct label section_title(int place)
{
    struct label title;
    text_format(title.text, sizeof title.text, "%s%d", section_kind(place / PLACES_PER_KIND).prefix,
                place % PLACES_PER_KIND + 1);
    return title;
}

static struct label shown_title(const struct view *view, const char *title)
{
    const struct loop *loop = loops_titled(&view->plant->loops, title);
    return loop ? loop_title(loop) : dictionary_title(&view->plant->dictionary, point_by_name(title));
}

static void list_section_kinds(const struct menu *menu, const struct view *view, struct list *list)
{
    (void)view;
    text_copy(list->title, sizeof list->title, SAY("ADD, REMOVE"));
    for (int kind = 0; section_kind(kind).prefix; kind++)
        list_add_screen(list, 0, SAY(section_kind(kind).title), SCREEN_SECTIONS, kind);
}

const struct screen_kind section_kinds_screen = {.list = list_section_kinds};

static void note_tables(struct reader *reader, const struct plant *plant, void *context)
{
    struct section_draft *draft = context;
    const struct section *section = document_section(reader->document, draft->title.text);
    (void)plant;
    if (section)
        memcpy(draft->tables, section->tables, sizeof draft->tables);
}

/* A kind tells its keys only by reading a section, so the draft is read, however incomplete it is. */
static void find_keys(struct section_draft *draft, const struct view *view)
{
    struct problems ignored = {.file = ""};
    char *text = allocate_text("%s\n%s", view->plant->document.text, draft->text);
    plant_free(plant_build(text, &ignored, note_tables, draft));
    problems_free(&ignored);
    free(text);
}

void section_draft_take(struct menu *menu, const struct view *view, const char *key, const char *value)
{
    struct section_draft *draft = &menu->section;
    char *text = document_edit(draft->text, draft->title.text, key, *value ? value : NULL);
    if (strlen(text) < sizeof draft->text)
        text_copy(draft->text, sizeof draft->text, text);
    else
        menu_tell(menu, view, SAY("No room for more keys. Create it first."));
    free(text);
    find_keys(draft, view);
}

static bool press_free_place(struct menu *menu, const struct view *view, const struct item *item, int key,
                             struct action *action)
{
    (void)action;
    if (key != PAD_ENTER)
        return false;
    struct section_draft *draft = &menu->section;
    *draft = (struct section_draft){.title = section_title(item->screen.argument)};
    text_format(draft->text, sizeof draft->text, "[%s]\n%s", draft->title.text,
                section_kind(item->screen.argument / PLACES_PER_KIND).first_keys);
    find_keys(draft, view);
    return false; /* the item goes on to open its screen */
}

static void list_sections(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct section_kind kind = section_kind(menu_top(menu)->argument);
    text_copy(list->title, sizeof list->title, SAY(kind.title));
    for (int index = 0; index < kind.count; index++) {
        const int place = menu_top(menu)->argument * PLACES_PER_KIND + index;
        const struct label title = section_title(place);
        if (document_section(&view->plant->document, title.text)) {
            list_add_screen(list, 0, shown_title(view, title.text).text, SCREEN_SECTION, place);
            continue;
        }
        struct item *item = list_add_screen(list, 0, title.text, SCREEN_NEW_SECTION, place);
        text_copy(item->value, sizeof item->value, SAY("(free)"));
        item->press = press_free_place;
    }
}

const struct screen_kind sections_screen = {.list = list_sections};

static void send_new_section(struct menu *menu, const struct view *view, struct action *action)
{
    (void)view;
    action->kind = ACTION_ADD_SECTION;
    text_copy(action->section, sizeof action->section, menu->section.title.text);
    text_copy(action->text, sizeof action->text, menu->section.text);
}

static void list_keys(const struct menu *menu, const struct view *view, struct list *list,
                      const struct section *section, bool required)
{
    for (size_t i = 0; i < TABLES_PER_SECTION && section->tables[i]; i++) {
        for (const struct setting *setting = section->tables[i]; setting->key; setting++) {
            if (setting->required != required)
                continue;
            struct item *item = list_add_key(menu, view, list, setting->key, section, setting->key);
            if (item && required && !*item->value)
                text_copy(item->value, sizeof item->value, "?");
        }
    }
}

static void list_new_section(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct section_draft *draft = &menu->section;
    struct document document = document_of(draft->text);
    struct section *section = &document.sections[0];
    memcpy(section->tables, draft->tables, sizeof section->tables);
    text_format(list->title, sizeof list->title, SAY("NEW %s"), draft->title.text);
    list->hint = SAY("↑↓ choose   ENTER change   fill in each ?, then Create; ESC drops it");
    list_keys(menu, view, list, section, true);
    struct entry_field *question = &list_add(list, "%s", SAY("Create"))->field;
    *question = (struct entry_field){.kind = FIELD_CONFIRM, .confirmed = send_new_section};
    text_format(question->label, sizeof question->label, SAY("Create %s?\nIt acts at once."), draft->title.text);
    list_keys(menu, view, list, section, false);
    for (int i = 0; i < list->count; i++)
        list->items[i].field.action = ACTION_DRAFT_KEY;
    document_free(&document);
}

const struct screen_kind new_section_screen = {.list = list_new_section};

static void list_section(const struct menu *menu, const struct view *view, struct list *list)
{
    const struct label title = section_title(menu_top(menu)->argument);
    const struct section *section = document_section(&view->plant->document, title.text);
    const point_id point = point_by_name(title.text);
    if (!section)
        return;
    text_copy(list->title, sizeof list->title, shown_title(view, title.text).text);
    struct entry_field *question = &list_add(list, "%s", SAY("Remove"))->field;
    *question = (struct entry_field){.kind = FIELD_CONFIRM, .action = ACTION_REMOVE_SECTION};
    text_copy(question->section, sizeof question->section, title.text);
    text_format(question->label, sizeof question->label, SAY("Remove %s?"), list->title);
    if (loops_titled(&view->plant->loops, title.text))
        text_append(question->label, sizeof question->label, SAY("\nOutputs go safe."));
    if (calendar_schedule(&view->plant->calendar, point))
        list_add_screen(list, 0, SAY("Setback times..."), SCREEN_SCHEDULE, point);
    list_keys(menu, view, list, section, true);
    list_keys(menu, view, list, section, false);
}

const struct screen_kind section_screen = {.list = list_section};
