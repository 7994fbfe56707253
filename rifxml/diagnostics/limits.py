"""Every bound on size and work, with its reason."""

# Levels of XML elements. A level of a formula takes two to four, and libxml2 stops at 2,048.
MAX_DEPTH = 1500

# A tree takes ten to twenty times the bytes of its XML, so larger input would exhaust a machine.
MAX_XML_BYTES = 400_000_000

# What a compressed file holds. A few kilobytes could otherwise expand until the memory is full.
MAX_UNPACKED_BYTES = MAX_XML_BYTES

# Data in Turtle or TriG, on its way into DuckDB. Its text is in memory, though its triples are not.
MAX_TURTLE_BYTES = 2_000_000_000

# Presentation syntax grows about tenfold on its way to XML.
MAX_TEXT_BYTES = 40_000_000

# A long prefix, used often, could turn a small text into a tree that exhausts a machine.
MAX_EXPANSION_BYTES = MAX_XML_BYTES // 4

# A graph can use one node in many places, and so describe XML that is exponentially larger.
MAX_SHARED_BYTES = 20_000_000

# After this many, further syntax errors are more likely echoes of the first than news.
MAX_SYNTAX_ERRORS = 1000

# Levels of a class expression or a functor in another language. Each becomes several in XML.
MAX_IMPORT_DEPTH = 100

# The parts of one imported rule. A graph can use one node in many places, and so hold a huge one.
MAX_IMPORT_PARTS = 100_000

# A graph of rules as N-Triples. A rule of SWRL takes some 6 kB, and five times that in memory.
MAX_IMPORT_TRIPLE_BYTES = 800_000_000

# Safeness is coNP-hard. Ordinary rules take a few thousand steps.
MAX_SAFENESS_STEPS = 3_000_000

# Pairs of automaton states in `restricts`. Large occurrence bounds and `all` groups multiply them.
MAX_AUTOMATON_STATES = 150_000

# States in one comparison of patterns. Making them deterministic can take exponentially many.
MAX_PATTERN_STATES = 30_000

# Elements in a witness. Nested minOccurs can make the smallest document exponentially large.
MAX_WITNESS_ELEMENTS = 200_000

# Places tried for an ID or a key in a witness. A recursive schema has endlessly many.
MAX_WITNESS_TRIES = 50

# Atomic formulas tried by `evaluate`. Each nested quantifier multiplies them by the domain's size.
MAX_EVALUATION_STEPS = 2_000_000

# Digits of a computed number. Repeated squaring would otherwise fill the memory in a few steps.
MAX_DIGITS = 20_000

# One line of N-Triples that is read in bulk. DuckDB needs a buffer of twice that for each thread.
MAX_LINE_BYTES = 100_000_000

# The rows of one kind that Spark's driver takes: lines with lists, a schema, or violations.
MAX_ON_THE_DRIVER = 200_000

# The rules that `check` on Spark follows back from a violation. Each takes several statements.
MAX_STEPS_BACK = 12

# The defaults of `infer`, `query` and `entails`, for
# rules that may have no end. They end a runaway within a minute and 4 GB.
MAX_SECONDS = 45
MAX_FACTS = 10_000_000
MAX_SOLVER_BYTES = 3_000_000_000

# The ways through one rule's Ors that have to be told apart. An ordinary Or adds one.
MAX_RULE_STATES = 20_000

# Steps in following a schema to find strata, a few seconds' worth. Past it, the solver takes over.
MAX_SCHEMA_STEPS = 500_000

# The slots of a frame as a term, or the arguments that share names. Each order of them is tried.
MAX_BAG_MEMBERS = 7

# The rules that an export makes of one, by taking apart those of its Ors that get no atom.
MAX_EXPORT_BRANCHES = 1000

# Facts or answers of one kind that are put to Z3, each as a question of its own.
MAX_CLAIMS = 200_000

# Diagnostics, fixes or completions in one message to an editor. More would only slow it down.
MAX_EDITOR_ITEMS = 400

# A user's lattice has a table of bounds for each pair of its values.
MAX_TRUTH_VALUES = 128

# The members of an aggregate whose facts a proof shows. More would bury the rest of it.
MAX_MEMBERS_SHOWN = 10

# The answers, or the steps of a proof, that a notebook shows. More would make its page slow.
MAX_ROWS_SHOWN = 500
