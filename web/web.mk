# The web page. It has no build step: the files of web/page go into the jar as they are.

.PHONY: test-web lint-web format-web

## Test the page in a browser, and leave screenshots in tests/web/target. Needs Chromium.
test-web: $(VENV)/tools/installed
	./lading --version
	$(TOOLS)/pytest tests/web $(PYTEST)

## Run Biome and TypeScript on the page. Needs Node.js.
lint-web: web/node_modules/installed
	cd web && node_modules/.bin/biome ci --error-on-warnings && node_modules/.bin/tsc

## Format the page. Needs Node.js.
format-web: web/node_modules/installed
	cd web && node_modules/.bin/biome check --write

web/node_modules/installed: web/package-lock.json
	cd web && npm ci --silent
	touch $@
