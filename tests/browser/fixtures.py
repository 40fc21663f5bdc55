"""A pytest plugin: one browser and one running app for the whole test run."""

import pytest

from tests.browser.driving import launched_browser, served, watched_page


@pytest.fixture(scope="session")
def browser():
    with launched_browser() as running:
        yield running


@pytest.fixture(scope="session")
def app_url():
    with served() as url:
        yield url


@pytest.fixture
def new_page(browser):
    """Opens pages. The test fails if one reaches outside the machine or throws.

    `page.watch.console` holds the page's console errors.
    """
    pages = []

    def open_page(**options):
        page, page.watch = watched_page(browser, **options)
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert [url for page in pages for url in page.watch.outside] == []
    assert [crash for page in pages for crash in page.watch.crashes] == []
