# Put this beside your studies. `make` runs those whose file, records or tables have changed.
# A run that fails leaves summary.json as it was, so the next `make` tries it again.
SEISFRAG ?= seisfrag
STUDIES := $(wildcard *.yaml)

.PHONY: all
all: $(STUDIES:%.yaml=results/%/summary.json)

results/%/summary.json: %.yaml
	$(SEISFRAG) check $< --depfile results/$*.d --target $@ > /dev/null
	$(SEISFRAG) run $< --out $(@D) --quiet

-include $(wildcard results/*.d)
