# `make all` regenerates every CNF. `make help` lists the other targets.

NEVERHALT := target/release/neverhalt
PYTHON ?= python3

SMALL := P P3 D1 D2 Phi S1 S2
TEN := $(SMALL) Phi2 S3 S4

# Each of the paper's eight, from M + 1 states up to its answer.
SIZES.P := 4
SIZES.P3 := 4 5 6
SIZES.D1 := 5 6
SIZES.D2 := 5 6
SIZES.Phi := 5 6 7
SIZES.S1 := 5 6 7
SIZES.S2 := 5 6
SIZES.Phi2 := 6 7 8 9

# For the string systems in cnf/systems, as SYSTEM-METHOD-DIMENSION-ROUNDS.
MATRICES := twice-matrices-2-1 twice-arctic-2-1 z001-matrices-4-1 z086-matrices-4-3

answer = $(1)-$(lastword $(SIZES.$(1)))
SATISFIABLE := $(foreach name,$(SMALL) Phi2,$(call answer,$(name))) \
	$(foreach name,$(SMALL),$(call answer,$(name))-paper $(call answer,$(name))-ez-paper) \
	Phi2-9-skeleton S3-10-skeleton S4-11-skeleton Phi2-9-guided S3-10-guided S4-11-guided J-weights-2-4 $(MATRICES)
UNSATISFIABLE := $(filter-out $(SATISFIABLE),$(foreach name,$(SMALL) Phi2,$(addprefix $(name)-,$(SIZES.$(name))))) \
	S3-9 S3-9-guided S4-9
FORMULAS := $(patsubst %,cnf/%.cnf.gz,$(SATISFIABLE) $(UNSATISFIABLE))
FAMILY := $(addprefix cnf/family/,$(shell sed '1d; s/,.*//' cnf/family.csv))
CERTIFICATES := $(TEN:%=solutions/%.json)

.PHONY: all family phi2-paper solutions census surveys test test-external test-without-embedded verify ceta lint fuzz bench bench-build \
	bench-encoding bench-limits bench-terms bench-termination bench-random bench-campaign bench-refuting bench-formulas bench-guided bench-family \
	bench-corpus clean help FORCE

all: $(FORMULAS) ## Write every CNF and its map into cnf/, and the manifest
	@scripts/manifest '$(SATISFIABLE)' '$(UNSATISFIABLE)' > cnf/manifest.tmp
	@mv cnf/manifest.tmp cnf/manifest.csv

family: $(FAMILY) ## Write the graded family of cnf/family.csv into cnf/family/

phi2-paper: cnf/Phi2-9-paper.cnf.gz ## Write the paper's 276 million clauses for Phi2

target/release/neverhalt: FORCE
	@cargo build --release --locked --target-dir target

# A formula's name is its recipe: NAME-STATES[-ez][-paper][-skeleton][-guided].
OPTIONS.ez := --method ez
OPTIONS.paper := --encoding paper
OPTIONS.skeleton := --skeleton search
OPTIONS.guided := --guided
parts = $(subst -, ,$*)
cnf/%.cnf.gz: $(NEVERHALT)
	$(strip $(NEVERHALT) encode $(word 1,$(parts)) --states $(word 2,$(parts)) $(foreach part,$(parts),$(OPTIONS.$(part))) -o $@)

# The cubes for 11 states are too many to list, so this one asks a narrower question.
cnf/S4-11-guided.cnf.gz: $(NEVERHALT)
	$(NEVERHALT) encode S4 --states 11 --guided --subterms 9 --exact 4 --catch-all -o $@

cnf/family/%.cnf.xz: $(NEVERHALT)
	scripts/family-formula $(NEVERHALT) $@

# For a proof of termination it is NAME-weights-DIMENSION-ROUNDS.
cnf/J-weights-2-4.cnf.gz: $(NEVERHALT)
	$(NEVERHALT) encode J --method weights --dimension 2 --rounds 4 -o $@

$(MATRICES:%=cnf/%.cnf.gz): cnf/%.cnf.gz: $(NEVERHALT)
	$(NEVERHALT) encode cnf/systems/$(word 1,$(parts)).srs --method $(word 2,$(parts)) \
		--dimension $(word 3,$(parts)) --rounds $(word 4,$(parts)) -o $@

solutions: $(CERTIFICATES) $(TEN:%=solutions/%.txt) $(TEN:%=solutions/%.svg) ## Prove all ten afresh (needs Graphviz)
	@scripts/solutions-index $(TEN) > solutions/README.tmp
	@mv solutions/README.tmp solutions/README.md

solutions/%.json: $(NEVERHALT)
	$(NEVERHALT) prove $* --threads 1 --format json -o $@

solutions/%.txt: solutions/%.json
	$(NEVERHALT) export $< --format text -o $@

solutions/%.svg: solutions/%.json
	$(NEVERHALT) export $< --format svg -o $@

census: $(NEVERHALT) ## Take the census in solutions/census again; it resumes from target/census
	scripts/census $(NEVERHALT) target/census solutions/census

SK := S x y z -> x z (y z); K x y -> x
BCKW := B x y z -> x (y z); C x y z -> x z y; K x y -> x; W x y -> x y y

surveys: $(NEVERHALT) ## Make the tables in solutions/sk, ski and bckw again; it resumes from target/surveys
	scripts/surveys $(NEVERHALT) target/surveys/sk solutions/sk '$(SK)' $(or $(LEAVES),11)
	scripts/surveys $(NEVERHALT) target/surveys/ski solutions/ski '$(SK); I x -> x' $(or $(LEAVES),9)
	scripts/surveys $(NEVERHALT) target/surveys/bckw solutions/bckw '$(BCKW)' $(or $(LEAVES),7)
	$(PYTHON) scripts/bench/endless_share.py solutions/sk solutions/ski solutions/bckw -o docs/endless.svg

# The unit tests hold a second copy of the crate, and optimising that takes longer than it saves.
test: ## Run the tests that need no other program
	cargo test --release --locked --lib --config profile.release.package.neverhalt.opt-level=0
	cargo test --release --locked --test suite
	cargo test --release --locked --doc

test-external: ## Run the tests of real solvers, a proof checker, Graphviz, Coq, LaTeX, xmllint and GNU parallel [CPF3_SCHEMA=cpf3.xsd]
	$(if $(CPF3_SCHEMA),CPF3_SCHEMA="$$(realpath '$(CPF3_SCHEMA)')") \
		cargo test --release --locked --test external --test suite -- --ignored $(if $(CPF3_SCHEMA),,--skip cpf3_schema)

test-without-embedded: ## Build with no C++ compiler, and test that build (needs a solver on PATH)
	CXX=false cargo test --locked --no-default-features --test without_embedded --config profile.dev.opt-level=0 \
		--config profile.dev.debug=false --config profile.dev.incremental=false --target-dir target/without-embedded

verify: $(NEVERHALT) ## Have Coq check the ten stored results
	scripts/verify-coq $(NEVERHALT) $(CERTIFICATES)

ceta: $(NEVERHALT) ## Have CeTA check them: make ceta CETA=path [CPF=cpf2 for CeTA 2]
	scripts/verify-ceta $(NEVERHALT) '$(CETA)' $(or $(CPF),cpf) $(CERTIFICATES) tests/fixtures/ceta/*.json

lint: ## Check the formatting, and lint the Rust, the shell scripts and the Python
	cargo fmt --check
	cargo clippy --release --locked --all-targets -- -D warnings
	RUSTDOCFLAGS=-Dwarnings cargo doc --release --locked --no-deps
	shellcheck .ci/run competition/solver $$(find scripts -maxdepth 1 -type f)
	ruff check scripts/bench
	ruff format --check scripts/bench
	mypy --strict scripts/bench

fuzz: ## Fuzz each parser for SECONDS (needs cargo-fuzz)
	scripts/fuzz $(or $(SECONDS),60)

bench: $(NEVERHALT) ## Compare every method on the ten (needs Kissat); ARGS=--help lists the options
	$(PYTHON) scripts/bench/table.py $(ARGS)

bench-build: ## Time a fresh build and its solver against a plain one
	$(PYTHON) scripts/bench/build.py $(ARGS)

bench-encoding: $(NEVERHALT) ## Measure the speed and memory of encode
	$(PYTHON) scripts/bench/encoding.py $(ARGS)

bench-limits: $(NEVERHALT) ## Measure the start on huge systems, and how promptly a time limit acts
	$(PYTHON) scripts/bench/limits.py $(ARGS)

bench-terms: $(NEVERHALT) ## Measure a survey, and flow proofs for the ten
	$(PYTHON) scripts/bench/terms.py $(ARGS)

bench-termination: $(NEVERHALT) ## Time decide on J, and beside NaTT; ARGS=--help lists the options
	$(PYTHON) scripts/bench/termination.py $(ARGS)

bench-random: $(NEVERHALT) ## Compare the default search with the plain loop on random combinators
	$(PYTHON) scripts/bench/random_rules.py $(ARGS)

bench-campaign: $(NEVERHALT) ## Compare two workers with one (needs GNU parallel)
	$(PYTHON) scripts/bench/campaign.py $(ARGS)

bench-refuting: $(NEVERHALT) ## Compare refuting by cubes with Kissat on the whole formula
	$(PYTHON) scripts/bench/refuting.py $(ARGS)

bench-formulas: all ## Time Kissat on each formula of `make all`
	$(PYTHON) scripts/bench/formulas.py $(filter-out %-guided.cnf.gz,$(FORMULAS)) --timeout 60 $(ARGS)

bench-guided: all ## Time Kissat on the guided formulas, with three seeds
	$(PYTHON) scripts/bench/formulas.py $(filter %-guided.cnf.gz,$(FORMULAS)) --seeds 3 --timeout 1200 $(ARGS)

bench-family: family ## Time MiniSat and Kissat on the family, and write cnf/family.csv again
	$(PYTHON) scripts/bench/family.py $(ARGS)

bench-corpus: $(NEVERHALT) ## Run a corpus: make bench-corpus CORPUS=folder ANSWERS=table.csv
	$(PYTHON) scripts/bench/corpus.py '$(CORPUS)' '$(ANSWERS)' $(ARGS)

clean: ## Remove the formulas that git ignores
	git clean -fdXq cnf

help:
	@sed -n 's/^\([a-z0-9-]*\):.*## /\1|/p' Makefile | awk -F'|' '{ printf "%-15s %s\n", $$1, $$2 }'
