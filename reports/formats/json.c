#include "reports/files/json.h"

#include "reports/formats/format.h"

const report_format json_format = {
    .name = "JSON",
    .option = "json",
    .summary = "all results as JSON, which 'lastcall report' reads",
    .write = report_write_json,
    .spelt = SPELT_AS_JSON,
    .verbatim = true,
};
