/*
 * @summary The logic of the book's crawler: a link that the stopping pool refuses is not saved.
 * @breaks pipeline.resumes
 * @sources reference/src broken/pipeline/kit/crawl.c
 */
#include "broken/pipeline/kit/crawl.h"

/* The page with the link is saved only if the interrupt comes before its visit ends. */
static void forget(crawl_page *page) { (void)page; }

const crawl_steps steps = {.refused = forget};

BROKEN_CRAWLER("broken/pipeline/loses-refused-links");
