/* What Rust cannot reach in httpd's API: macros, inline and variadic functions. */
#ifndef AUTOINDEX_XML_SHIM_H
#define AUTOINDEX_XML_SHIM_H

#include "httpd.h"

#include "apr_date.h"
#include "apr_fnmatch.h"
#include "apr_strings.h"
#include "http_config.h"
#include "http_core.h"
#include "http_log.h"
#include "http_main.h"
#include "http_protocol.h"
#include "http_request.h"
#include "util_filter.h"

/* Macros whose casts bindgen does not evaluate. */
enum {
    AIX_MODULE_MAGIC_COOKIE = MODULE_MAGIC_COOKIE,
    AIX_METHOD_GET_BIT = AP_METHOD_BIT << M_GET
};

void aix_register_hooks(ap_HOOK_handler_t *handler, ap_HOOK_dirwalk_stat_t *dirwalk_stat);

/* Without a request, the line goes to the main server's log. */
void aix_log(const request_rec *r, int level, apr_status_t status, const char *message);
int aix_logs_level(const request_rec *r, int level);

void *aix_get_config(const ap_conf_vector_t *vector, const module *owner);
void *aix_get_own_config(const ap_conf_vector_t *vector);
void aix_set_own_config(ap_conf_vector_t *vector, void *config);
core_dir_config *aix_core_dir_config(const ap_conf_vector_t *vector);
core_server_config *aix_core_server_config(const server_rec *server);

/* Sends the bytes through `brigade` to the output filters, which copy what they keep. */
apr_status_t aix_send(request_rec *r, apr_bucket_brigade *brigade, const char *bytes, apr_size_t length);

/* The last filter of a subrequest whose body is wanted in memory. */
typedef struct {
    /* Returns 0 to refuse more. */
    int (*take)(void *context, const char *bytes, apr_size_t length);
    void *context;
} aix_capture;

ap_filter_t *aix_capture_filter(request_rec *r, aix_capture *capture);

/* These call `visit` with the module of each hook in the look-up of a file (but for access checks
 * and authentication), and in the mapping of a URL to a file. */
void aix_visit_lookup_modules(void (*visit)(void *context, const char *name), void *context);
void aix_visit_mapping_modules(void (*visit)(void *context, const char *name), void *context);

#endif
