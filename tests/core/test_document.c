#include "core/settings/edit.h"
#include "tests/support/check.h"

static void a_semicolon_is_text_only_within_quotes(void **state)
{
    const char *cases[][2] = {
        {"\"a ; b # c\"", "a ; b # c"},
        {"\"a ; b\" ; the \"c\" one", "a ; b"},
        {"\"; a\"", "; a"},
        {"hall \"a ; b\" east ; c", "hall \"a ; b\" east"},
        {"a ; \"b ; c\"", "a"},
        {"5\" pipe ; was 4\"", "5\" pipe"},
        {"\"a ; was \"b\"", "\"a"},
        {"\"a ; b", "\"a"},
        {"a;b # c", "a;b # c"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char *text = allocate_text("[s]\nk = %s\n", cases[i][0]);
        struct document document = document_of(text);
        assert_string_equal(document_value(&document, "s", "k"), cases[i][1]);
        document_free(&document);
        free(text);
    }
}

static void an_edit_quotes_what_needs_it_and_keeps_the_comment(void **state)
{
    const char *cases[][3] = {
        {"[s]\nk = x ; why\n", "a ; b", "[s]\nk = \"a ; b\" ; why\n"},
        {"[s]\nk = \"a ; b\" ; why\n", "x", "[s]\nk = \"x\" ; why\n"},
        {"[s]\nk = \"a ; b\" ; why\n", "the \"x\"", "[s]\nk = the \"x\" ; why\n"},
        {"[s]\n", "; a", "[s]\nk = \"; a\"\n"},
        {"[s]\n", "a;b", "[s]\nk = a;b\n"},
    };
    struct error error;
    for (size_t i = 0; i < COUNT(cases); i++) {
        char *text = document_edit(cases[i][0], "s", "k", cases[i][1]);
        assert_string_equal(text, cases[i][2]);
        assert_true(document_can_hold("s", "k", cases[i][1], &error));
        free(text);
    }
    assert_true(document_can_hold("page1", "line1", "a ; b", &error));
    assert_false(document_can_hold("s", "k", "\"a\" ; b", &error));
    assert_false(document_can_hold("s", "k", "a ;\nj = b", &error));
}

RUN_TESTS(TEST(a_semicolon_is_text_only_within_quotes), TEST(an_edit_quotes_what_needs_it_and_keeps_the_comment))
