/* c.MF-DOO and c.MF-StoOO in double precision, speaking the conformance protocol.
 *
 *     cc -O2 -Wall -Wextra -std=c99 doo.c -o doo -lm
 *     cmfo conform --tolerance 1e-9 -- ./doo
 *     cmfo conform --tolerance 1e-9 --algorithm stoo -- ./doo
 *
 * The search follows spec/algorithms.md, and the messages spec/conformance.md. It rounds to
 * nearest, so a certificate can fall short of the exact one by a few units in the last place.
 */

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_VARIABLES = 4, MAX_LINE = 4096 };

static void fail(const char *cause, const char *detail) {
    fprintf(stderr, "doo: %s %s\n", cause, detail);
    exit(2);
}

/* ---- Cells, and a binary heap of leaves with the next one to select on top ---- */

typedef struct {
    double centre[MAX_VARIABLES]; /* In the unit cube, where halving does not round. */
    int depth;
    long round;   /* When it was queried. */
    double lower; /* f at the centre is at least this. */
    double upper; /* f in the cell is at most this. */
} Cell;

typedef struct {
    Cell *cells;
    size_t count, capacity;
} Leaves;

static bool comes_before(const Cell *a, const Cell *b) {
    return a->upper > b->upper || (a->upper == b->upper && a->round < b->round);
}

static void add_leaf(Leaves *leaves, Cell leaf) {
    if (leaves->count == leaves->capacity) {
        leaves->capacity = 2 * leaves->capacity + 64;
        leaves->cells = realloc(leaves->cells, leaves->capacity * sizeof(Cell));
        if (!leaves->cells) fail("no memory for", "the leaves");
    }
    Cell *cells = leaves->cells;
    size_t hole = leaves->count++;
    while (hole > 0 && comes_before(&leaf, &cells[(hole - 1) / 2])) {
        cells[hole] = cells[(hole - 1) / 2];
        hole = (hole - 1) / 2;
    }
    cells[hole] = leaf;
}

static Cell take_highest_leaf(Leaves *leaves) {
    Cell *cells = leaves->cells;
    Cell highest = cells[0], last = cells[--leaves->count];
    size_t hole = 0;
    for (size_t child = 1; child < leaves->count; child = 2 * hole + 1) {
        if (child + 1 < leaves->count && comes_before(&cells[child + 1], &cells[child])) child++;
        if (!comes_before(&cells[child], &last)) break;
        cells[hole] = cells[child];
        hole = child;
    }
    cells[hole] = last;
    return highest;
}

/* ---- The search ---- */

typedef struct {
    int variables;
    double low[MAX_VARIABLES], side[MAX_VARIABLES];
    double root_accuracy; /* L * R */
    bool noisy;           /* True for c.MF-StoOO, which alone uses the next two. */
    double variance, gamma;
} Problem;

typedef struct {
    Problem problem;
    Leaves leaves;
    Cell query, selected, best;
    int children_done; /* Of the selected cell. */
    long round;
} Search;

/* a(h) */
static double accuracy(const Problem *problem, int depth) {
    return ldexp(problem->root_accuracy, -depth);
}

/* m(h) */
static double batch_size(const Problem *problem, int depth) {
    double alpha = accuracy(problem, depth);
    double cells = ldexp(1, problem->variables * depth);
    double risk = problem->gamma / ((depth + 1.0) * (depth + 2.0) * cells);
    return ceil(2 * problem->variance / (alpha * alpha) * log(2 / risk));
}

/* Each bit of `number` picks the half of one variable, and the first variable has the top bit. */
static Cell child_of(const Cell *parent, int number, int variables) {
    Cell child = {.depth = parent->depth + 1};
    double step = ldexp(0.5, -child.depth);
    for (int i = 0; i < variables; i++) {
        bool upper_half = (number >> (variables - 1 - i)) & 1;
        child.centre[i] = parent->centre[i] + (upper_half ? step : -step);
    }
    return child;
}

static void start(Search *search, Problem problem) {
    free(search->leaves.cells);
    *search = (Search){.problem = problem};
    for (int i = 0; i < problem.variables; i++) search->query.centre[i] = 0.5;
}

/* Takes the answer to the query, chooses the next query, and returns the round's certificate. */
static double observe(Search *search, double y) {
    int variables = search->problem.variables;
    Cell cell = search->query;
    double alpha = accuracy(&search->problem, cell.depth), certificate;
    cell.round = ++search->round;
    cell.lower = y - alpha;
    cell.upper = y + 2 * alpha;

    if (cell.round == 1) {
        search->selected = search->best = cell;
        certificate = search->problem.root_accuracy;
    } else {
        add_leaf(&search->leaves, cell);
        if (cell.lower > search->best.lower) search->best = cell;
        if (++search->children_done == 1 << variables) {
            search->selected = take_highest_leaf(&search->leaves);
            search->children_done = 0;
        }
        certificate = search->selected.upper - search->best.lower;
    }
    search->query = child_of(&search->selected, search->children_done, variables);
    return certificate;
}

/* ---- Reading messages: just enough JSON, given that their strings have no escapes ---- */

static const char *skip(const char *text, const char *characters) {
    return text + strspn(text, characters);
}

static bool starts_with_string(const char *text, const char *word) {
    size_t length = strlen(word);
    return text[0] == '"' && strncmp(text + 1, word, length) == 0 && text[length + 1] == '"';
}

/* Where the value of one of the message's own fields starts. */
static const char *field(const char *message, const char *name) {
    int nesting = 0;
    bool in_string = false;
    for (const char *at = message; *at; at++) {
        if (!in_string && nesting == 1 && starts_with_string(at, name)) {
            const char *colon = skip(at + strlen(name) + 2, " \t");
            if (*colon == ':') return skip(colon + 1, " \t");
        }
        if (*at == '"') in_string = !in_string;
        if (!in_string) nesting += (*at == '{' || *at == '[') - (*at == '}' || *at == ']');
    }
    fail("a message lacks the field", name);
    return NULL;
}

static bool field_is(const char *message, const char *name, const char *word) {
    return starts_with_string(field(message, name), word);
}

/* Reads the number at *text, and moves *text past it. */
static double read_number(const char **text) {
    char *end;
    double number = strtod(*text, &end);
    if (end == *text) fail("expected a plain number:", "run cmfo conform with --tolerance");
    *text = end;
    return number;
}

static double number_field(const char *message, const char *name) {
    const char *text = field(message, name);
    return read_number(&text);
}

static void read_bounds(const char *text, Problem *problem) {
    do {
        if (problem->variables == MAX_VARIABLES) fail("too many variables in", "bounds");
        text = skip(text, ",[ \t");
        double low = read_number(&text);
        text = skip(text, ", \t");
        problem->low[problem->variables] = low;
        problem->side[problem->variables++] = read_number(&text) - low;
        text = skip(text, " \t");
        if (*text != ']') fail("expected [low, high] in", "bounds");
        text = skip(text + 1, " \t");
    } while (*text == ',');
}

/* R */
static double diameter(const char *message, const Problem *problem) {
    double sup = 0, l1 = 0, l2 = 0;
    for (int i = 0; i < problem->variables; i++) {
        sup = fmax(sup, problem->side[i]);
        l1 += problem->side[i];
        l2 = hypot(l2, problem->side[i]);
    }
    if (field_is(message, "norm", "l1")) return l1;
    if (field_is(message, "norm", "l2")) return l2;
    if (!field_is(message, "norm", "sup")) fail("unknown", "norm");
    return sup;
}

static Problem read_problem(const char *message) {
    Problem problem = {.noisy = field_is(message, "algorithm", "stoo")};
    if (!problem.noisy && !field_is(message, "algorithm", "doo")) fail("unknown", "algorithm");
    read_bounds(field(message, "bounds"), &problem);
    problem.root_accuracy = number_field(message, "lipschitz") * diameter(message, &problem);
    if (problem.noisy) {
        problem.variance = number_field(message, "variance");
        problem.gamma = number_field(message, "gamma");
    }
    return problem;
}

/* ---- Replies ---- */

static void print_point(const char *name, const Problem *problem, const Cell *cell) {
    printf("\"%s\":[", name);
    for (int i = 0; i < problem->variables; i++)
        printf("%s%.17g", i ? "," : "", problem->low[i] + cell->centre[i] * problem->side[i]);
    printf("]");
}

static void print_query(const Problem *problem, const Cell *query) {
    print_point("x", problem, query);
    printf(",\"alpha\":%.17g", accuracy(problem, query->depth));
    if (problem->noisy) printf(",\"samples\":%.0f", batch_size(problem, query->depth));
}

static void reply(Search *search, const char *message) {
    if (field_is(message, "type", "start")) {
        start(search, read_problem(message));
        printf("{");
    } else if (field_is(message, "type", "observe") && search->problem.variables > 0) {
        printf("{\"certificate\":%.17g,", observe(search, number_field(message, "y")));
        print_point("recommendation", &search->problem, &search->best);
        printf(",");
    } else {
        fail("unexpected message:", message);
    }
    print_query(&search->problem, &search->query);
    printf("}\n");
    fflush(stdout);
}

int main(void) {
    Search search = {.round = 0};
    char message[MAX_LINE + 1];
    while (fgets(message, sizeof message, stdin)) reply(&search, message);
    free(search.leaves.cells);
    return 0;
}
