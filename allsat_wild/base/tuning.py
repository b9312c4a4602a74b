"""The numbers by which Python's planner chooses. None changes a count.

"ns" are nanoseconds of counted work. Read them as `tuning.NAME`, so that tests can lower them. A
number that only one engine needs, such as the cost of its inner loop, stands in that engine's file.
"""

# The race
FIRST_TURN = 2.5e5  # ns: a shorter trial measures only its own start
TURN_GROWTH = 4  # factor: the lost turns then add a third to the last one
PATIENCE = 5  # turns that the favourite may cost when it runs: trials add about a seventh to it
OVERRUN = 4  # times its estimate, after which the favourite is back in the race
NEGLIGIBLE = 3e5  # ns: about what one more estimate costs
PLANNING_SHARE = 0.25  # of a turn, for the order of the tables, as they may well lose
SETTLED_TURN = 1.6e7  # ns of planning, by which the quick searches for an order have run
PLANNING_LUCK = 1e3  # factor by which more planning than that seldom lowers an estimate
LIKELY = 3  # turns: the trial of a contestant that mostly wins where it applies
UNLIKELY = 0.4  # turns: the trial of one that wins now and then
SLOW_START = 4e6  # ns: a contestant that must import or build something waits for such turns
HEAD_START = 3e7  # ns for the solver alone, before reductions study a problem
STUDY = 30  # times the solver's set-up, added to that: preprocessing makes SAT calls all over
LONGEST_HEAD_START = 1.6e8  # ns: preprocessing has a budget, however large the formula

# What things cost
CLAUSE_COST = 200  # ns to write one clause and to look for an order
NODE_COST = 30  # ns to fold one node of a diagram
PART_COST = 3e4  # ns of Python for one step of a plan, or one part of a stream
CONFLICT_COST = 1e5  # ns per conflict of PySAT, on formulas that need a budget

# How long a user waits
TINY_GRAPH = 20  # vertices: planning would cost more than the answer
CHEAP_DIAGRAM = 1e9  # ns: the longest wait for ranked rows before streamed ones
STREAMED_PART = 2e8  # ns for one streamed diagram, so that the first comes at once
EXPLAIN = 2e8  # ns of planning for a plan that is only printed

# Restrictions and set operations
FEW_CONSTRAINTS = 8  # more than these are a problem of their own, and get their own normal form
MOST_CUBES = 32  # parts: past this, one intersection of diagrams beats a cut for each
MOST_CASES = 256  # parts of a set operation, each a count, before diagrams are combined instead
DEEPEST_CHAIN = 12  # nested sub-families: each takes up to 50 of Python's 1,000 frames
REPEATS = 8  # restrictions of one family: fewer are no sign that more will come
CUT_COST = 100  # ns per node, to cut a diagram by one cube and count what is left
FEW_TERMS = 8  # of a polynomial: up to here, best-term entries beat finding all of them
DEEPEST_SLICE = 24  # halvings for lack of memory: 16 million slices would never end
LONGEST_SLICING = 5e9  # ns of planning for the order that all slices share

# Formulas
LONGEST_TRUTH_TABLE = 1e14  # ns: a day, past which it does not take part in a race
GROUP_SEARCH = 1e8  # ns to look for sums among clauses: about a million of their clauses
FEW_CLAUSES = 0.1  # share of a formula: with no more, its sums and parities lead, unprocessed
MOST_PAIRS = 1_000_000  # of conflicts within groups: up to here their graph is quick to write out
ROUGH_PLANNING = 3e7  # ns to compare two formulas: one round of the search for an order
ESTIMATE_MARGIN = 3  # factor by which such estimates must differ, as that round is partly luck
PREPROCESS_SHARE = 0.15  # of a count's estimated cost: what preprocessing may take
PREPROCESS_LONGEST = 1.2e9  # ns for one kind of preprocessing, where that cost is high or unknown
DOMAINS_REACH = 1e12  # ns of forward checking: past this, simplifying is the better bet
DOMAINS_MOST_LISTED = 2_000_000  # members: their diagram takes some seconds and a few hundred MB

# Graphs
DENSE = 0.3  # share of all pairs: the complement is then at most about twice the graph
ALWAYS_COMPLEMENTED = 64  # vertices: one machine word per row, however sparse
LARGEST_COMPLEMENT = 2000  # vertices of a sparse graph that pivoting still complements
SMALL_MAXIMAL = 24  # vertices: such components are quick together, and shorter in rows by clauses
SPARSE_DEGREE = 8  # mean degree: below it, the search over clauses falls into components
CHEAP_TABLES = 5e8  # ns: where propagation gains little, such tables need no trial of the search
CLIQUES_PATIENCE = 8  # nodes per squared vertex of a neighbourhood: then a solver's start is repaid
LARGEST_CLOSURE = 1024  # elements of a poset whose transitive closure is quick to build

# Maximum sets
SMALL_COMPONENT = 48  # vertices: one branch and bound takes all such components at once
QUICK_TESTS = 2e4  # ns per vertex and edge: several times what the exact tests take on a network
AS_HARD = 0.9  # share of the vertices: if more are left, the shorter turns would be lost again
DENSE_HEAD_START = 10  # times the tables' set-up, for the search on a dense graph

# Matchings
MATCHING_SMALL_PART = 64  # edges: smaller parts are solved together, as a plan for each costs more
MATCHING_EASY_CLAUSES = 2e7  # ns: below this, one count with more clauses beats one for each cube
MATCHING_CLAUSES_PER_EDGE = 10  # planning an order costs about as much for an edge as these do
MATCHING_STREAMED_SWEEP = 1e5  # transitions for one streamed diagram: about 10 ms
MATCHING_WIDEST_CHEAP_DIAGRAM = 32  # vertices in a bag: a node for each subset is never cheap
SWEEP_FEWEST_FOR_DIAGRAM = 1e5  # transitions: below this, clauses are quick too

# Rows
LISTABLE_ROWS = 1e8  # of a stream, by a rough guess: past this, nobody reads them all
MOST_COMPARED_ROWS = 2_000_000  # of the ac-algorithm: more than it hands to Python in a second
MOST_COMPARED_HORN_ROWS = 200_000  # of the e- or n-algorithm, whose long rows take microseconds
MOST_STORED_CELLS = 2e6  # of their rows, which become a diagram in a few hundredths of a second
MOST_COMPILED_CELLS = 5e7  # the same for the fewest rows, which may take seconds
WILDCARDS_PER_LITERAL = 2e7  # ns of greedy search for each literal of a clause of mean length
FACTORABLE_DIAGRAM = 1e8  # ns for tables or search: a larger one has no prime factors within reach
EASY_STARS = 2e7  # ns for a count: past this, the search for stars is not even tried
STARS = 5e7  # ns for the greedy search for stars: enough for some 100,000 rows
LOOKAHEAD_PER_ROW = 3e3  # ns: about what listing and printing a row costs
QUICK_LOOKAHEAD = 3e7  # ns: the first row still comes at once
LONG_LOOKAHEAD = 2e9  # ns, for the fewest rows: past this, little more is gained
UNCOUNTABLE_ROWS = 1e12  # of a stream, by a rough guess: counting them would take a day
