# `make help` lists the targets. What they install or build goes into .build/.

LIBRARY := .build/library
CASES ?= 100000

export R_LIBS := $(CURDIR)/$(LIBRARY)$(if $(R_LIBS),:$(R_LIBS))

# R 4.3 made a long operand of && or || an error. An older R is told to agree.
export _R_CHECK_LENGTH_1_LOGIC2_ := true

# The user's words reach the shell through the environment and unexpanded, so a
# path may hold spaces, quotes or dollar signs.
export RUN_FILE := $(value FILE)
export RUN_OUT := $(value OUT)
export RUN_K := $(value K)
export RUN_TESTS := $(value TESTS)
export RUN_SANITIZED := $(or $(value SANITIZED),$(value TESTS))
unexport FILE OUT K TESTS SANITIZED

NEED := mkdir -p $(LIBRARY) && Rscript tools/install-packages.R

.PHONY: help run test docs lint lint-r lint-c strict generated check sanitize \
  valgrind fuzz bench bench-accuracy bench-speed vignettes site install \
  imports test-packages suggests clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-15s %s\n", $$1, $$2 }' Makefile

run: install ## Cluster the example, or FILE= [K=] [OUT=] [ARGS=--help]
	@Rscript inst/scripts/cluster.R $(ARGS) $${RUN_K:+"--blocks=$$RUN_K"} \
	  $${RUN_OUT:+"--output=$$RUN_OUT"} \
	  $(if $(value FILE),-- "$$RUN_FILE",--example)

test: install test-packages ## Run the tests, or the files that match TESTS=
	@Rscript tools/test.R "$$RUN_TESTS"

install: imports ## Install anysbm and what it needs into .build/library
	@sh tools/install.sh $(LIBRARY)

imports:
	@$(NEED) Imports

test-packages: imports
	@$(NEED) testthat withr

suggests: test-packages ## Install the optional packages, for the tests of them
	@$(NEED) Suggests

docs: ## Write man/, NAMESPACE, src/init.[ch] and src/Makevars
	@$(NEED) Imports roxygen2
	@Rscript tools/generate.R

generated: imports ## Check that those files and _pkgdown.yml are current
	@$(NEED) roxygen2 yaml
	@sh tools/check-generated.sh
	@Rscript tools/check-pkgdown.R

lint: lint-r lint-c ## Lint R and C; lint-r and lint-c do one each

lint-r: install test-packages
	@$(NEED) lintr cyclocomp
	@Rscript tools/lint.R

lint-c:
	@sh tools/lint-c.sh

strict: ## Compile with warnings as errors
	@sh tools/strict.sh

check: suggests ## Run R CMD check --as-cran [CHECK_FLAGS=]
	@sh tools/check.sh .build/check $(CHECK_FLAGS)

sanitize: install test-packages ## Test under ASan, UBSan and gctorture() [TESTS=]
	@sh tools/install.sh .build/sanitize tools/sanitize.mk $(LIBRARY)
	@R_LIBS="$$PWD/.build/sanitize:$$R_LIBS" sh tools/sanitized.sh \
	  Rscript tools/test.R --torture "$$RUN_SANITIZED"

valgrind: install test-packages ## Test the C code under valgrind [TESTS=]
	@sh tools/install.sh .build/valgrind tools/valgrind.mk $(LIBRARY)
	@R_LIBS="$$PWD/.build/valgrind:$$R_LIBS" \
	  sh tools/valgrind.sh "$$RUN_TESTS"

fuzz: install ## Feed in damaged files, objects and arguments [CASES=100000]
	@Rscript tools/fuzz.R $(CASES)

# One after the other even under -j, since one of them takes times.
bench: bench-accuracy ## Run bench-accuracy, then bench-speed
	@$(MAKE) --no-print-directory bench-speed

bench-accuracy: install ## Measure accuracy [SECTIONS=]
	@Rscript bench/accuracy.R $(SECTIONS)

bench-speed: install ## Measure time and memory [SECTIONS=]
	@Rscript bench/speed.R $(SECTIONS)

vignettes: install ## Precompute the heavy vignettes
	@$(NEED) knitr rmarkdown
	@Rscript tools/precompute-vignettes.R

site: install suggests ## Build the website in .build/site
	@$(NEED) pkgdown
	@Rscript tools/build-site.R

clean: ## Remove .build/, with the packages installed there
	rm -rf .build
