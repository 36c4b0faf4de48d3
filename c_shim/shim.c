#include "shim.h"

/* The module structure itself is exported from Rust: a cdylib hides the symbols of C code. */
APLOG_USE_MODULE(autoindex);

void aix_register_hooks(ap_HOOK_handler_t *handler, ap_HOOK_dirwalk_stat_t *dirwalk_stat)
{
    ap_hook_handler(handler, NULL, NULL, APR_HOOK_MIDDLE);
    /* After any module that has its own idea of a file, and just before the core. */
    ap_hook_dirwalk_stat(dirwalk_stat, NULL, NULL, APR_HOOK_REALLY_LAST - 1);
}

void aix_log(const request_rec *r, int level, apr_status_t status, const char *message)
{
    if (r) {
        ap_log_rerror(APLOG_MARK, level, status, r, "%s", message);
    }
    else {
        ap_log_error(APLOG_MARK, level, status, ap_server_conf, "%s", message);
    }
}

int aix_logs_level(const request_rec *r, int level)
{
    return APLOG_R_IS_LEVEL(r, level);
}

void *aix_get_config(const ap_conf_vector_t *vector, const module *owner)
{
    return ap_get_module_config(vector, owner);
}

void *aix_get_own_config(const ap_conf_vector_t *vector)
{
    return ap_get_module_config(vector, &autoindex_module);
}

void aix_set_own_config(ap_conf_vector_t *vector, void *config)
{
    ap_set_module_config(vector, &autoindex_module, config);
}

core_dir_config *aix_core_dir_config(const ap_conf_vector_t *vector)
{
    return ap_get_core_module_config(vector);
}

core_server_config *aix_core_server_config(const server_rec *server)
{
    return ap_get_core_module_config(server->module_config);
}

apr_status_t aix_send(request_rec *r, apr_bucket_brigade *brigade, const char *bytes, apr_size_t length)
{
    apr_status_t status;

    APR_BRIGADE_INSERT_TAIL(brigade, apr_bucket_transient_create(bytes, length, brigade->bucket_alloc));
    status = ap_pass_brigade(r->output_filters, brigade);
    apr_brigade_cleanup(brigade);
    return status == APR_SUCCESS && r->connection->aborted ? APR_ECONNABORTED : status;
}

static apr_status_t capture_brigade(ap_filter_t *filter, apr_bucket_brigade *brigade)
{
    const aix_capture *capture = filter->ctx;
    apr_status_t status = APR_SUCCESS;

    while (status == APR_SUCCESS && !APR_BRIGADE_EMPTY(brigade)) {
        apr_bucket *bucket = APR_BRIGADE_FIRST(brigade);
        const char *bytes;
        apr_size_t length;

        status = apr_bucket_read(bucket, &bytes, &length, APR_BLOCK_READ);
        if (status == APR_SUCCESS && length > 0 && !capture->take(capture->context, bytes, length)) {
            status = APR_ENOSPC;
        }
        apr_bucket_delete(bucket);
    }
    apr_brigade_cleanup(brigade);
    return status;
}

ap_filter_t *aix_capture_filter(request_rec *r, aix_capture *capture)
{
    ap_filter_rec_t *record = apr_pcalloc(r->pool, sizeof(*record));
    ap_filter_t *filter = apr_pcalloc(r->pool, sizeof(*filter));

    record->name = "autoindex_capture";
    record->filter_func.out_func = capture_brigade;
    record->ftype = AP_FTYPE_NETWORK;
    /* Like a network filter, it has no request and no successor, so no end-of-stream bucket and
     * no byte of the subrequest can reach the listing's own response. */
    filter->frec = record;
    filter->ctx = capture;
    filter->c = r->connection;
    return filter;
}

#define VISIT_HOOK(hook) \
    do { \
        const apr_array_header_t *links = ap_hook_get_##hook(); \
        for (int i = 0; links && i < links->nelts; i++) { \
            const char *name = APR_ARRAY_IDX(links, i, ap_LINK_##hook##_t).szName; \
            visit(context, name ? name : ""); \
        } \
    } while (0)

void aix_visit_lookup_modules(void (*visit)(void *context, const char *name), void *context)
{
    VISIT_HOOK(create_request);
    VISIT_HOOK(map_to_storage);
    VISIT_HOOK(dirwalk_stat);
    VISIT_HOOK(post_perdir_config);
    VISIT_HOOK(type_checker);
    VISIT_HOOK(fixups);
}

void aix_visit_mapping_modules(void (*visit)(void *context, const char *name), void *context)
{
    VISIT_HOOK(quick_handler);
#if AP_MODULE_MAGIC_AT_LEAST(20120211, 109)
    VISIT_HOOK(pre_translate_name);
#endif
    VISIT_HOOK(translate_name);
}
