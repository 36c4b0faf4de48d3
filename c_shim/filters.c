/* The output filters: sending through them, our own, and rehearsals of others. */
#include "shim.h"

apr_status_t aix_send(request_rec *r, apr_bucket_brigade *brigade, const char *bytes, apr_size_t length)
{
    apr_status_t status;

    APR_BRIGADE_INSERT_TAIL(brigade, apr_bucket_transient_create(bytes, length, brigade->bucket_alloc));
    status = ap_pass_brigade(r->output_filters, brigade);
    apr_brigade_cleanup(brigade);
    return status == APR_SUCCESS && r->connection->aborted ? APR_ECONNABORTED : status;
}

/* In the request's pool, so it needs no registration. */
static ap_filter_rec_t *filter_record(request_rec *r, const char *name, ap_out_filter_func function,
                                      ap_filter_type type)
{
    ap_filter_rec_t *record = apr_pcalloc(r->pool, sizeof(*record));

    record->name = name;
    record->filter_func.out_func = function;
    record->ftype = type;
    return record;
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
    ap_filter_t *filter = apr_pcalloc(r->pool, sizeof(*filter));

    /* Like a network filter, it has no request and no successor, so no end-of-stream bucket and
     * no byte of the subrequest can reach the listing's own response. */
    filter->frec = filter_record(r, "autoindex_capture", capture_brigade, AP_FTYPE_NETWORK);
    filter->ctx = capture;
    filter->c = r->connection;
    return filter;
}

static apr_status_t finish_brigade(ap_filter_t *filter, apr_bucket_brigade *brigade)
{
    aix_finisher *finisher = filter->ctx;
    const request_rec *r = filter->r;

    if (APR_BRIGADE_EMPTY(brigade)) {
        return APR_SUCCESS;
    }
    if (!finisher->has_run) {
        finisher->has_run = 1;
        finisher->finish(finisher->context, filter->r);
    }
    else if (r->header_only || r->status == HTTP_NOT_MODIFIED) {
        /* mod_http2 drops such a body only from the brigade that carries the headers. */
        apr_bucket *next;

        for (apr_bucket *bucket = APR_BRIGADE_FIRST(brigade); bucket != APR_BRIGADE_SENTINEL(brigade);
             bucket = next) {
            next = APR_BUCKET_NEXT(bucket);
            if (!APR_BUCKET_IS_METADATA(bucket)) {
                apr_bucket_delete(bucket);
            }
        }
    }
    return ap_pass_brigade(filter->next, brigade);
}

void aix_add_finisher(request_rec *r, aix_finisher *finisher)
{
    ap_filter_t **place = &r->output_filters;
    ap_filter_t *filter = apr_pcalloc(r->pool, sizeof(*filter));

    /* After mod_expires, mod_deflate and mod_headers, and so before mod_cache. httpd would put it
     * before the first filter of a later type, which a CACHE filter can be anywhere. */
    for (ap_filter_t *other = *place; other && other != r->proto_output_filters; other = other->next) {
        if (other->frec->ftype <= AP_FTYPE_CONTENT_SET) {
            place = &other->next;
        }
    }
    filter->frec = filter_record(r, "autoindex_finish", finish_brigade, AP_FTYPE_CONTENT_SET);
    filter->ctx = finisher;
    filter->r = r;
    filter->c = r->connection;
    filter->next = *place;
    *place = filter;
}

static apr_status_t discard_brigade(ap_filter_t *filter, apr_bucket_brigade *brigade)
{
    (void)filter;
    return apr_brigade_cleanup(brigade);
}

/* A request that filters can change without touching the real one. */
static request_rec *understudy(const request_rec *r)
{
    request_rec *copy = apr_pmemdup(r->pool, r, sizeof(*r));

    copy->headers_out = apr_table_copy(r->pool, r->headers_out);
    copy->err_headers_out = apr_table_copy(r->pool, r->err_headers_out);
    copy->subprocess_env = apr_table_copy(r->pool, r->subprocess_env);
    copy->notes = apr_table_copy(r->pool, r->notes);
    return copy;
}

/* Shows the start of a body to a new instance of a filter. Nothing leaves. */
static void rehearse(request_rec *copy, ap_filter_rec_t *record)
{
    ap_filter_t end = {.frec = filter_record(copy, "autoindex_discard", discard_brigade, AP_FTYPE_NETWORK)};
    ap_filter_t filter = {.frec = record, .next = &end, .r = copy};
    apr_bucket_brigade *brigade = apr_brigade_create(copy->pool, copy->connection->bucket_alloc);

    filter.c = end.c = copy->connection;
    copy->output_filters = copy->proto_output_filters = &filter;
    APR_BRIGADE_INSERT_TAIL(brigade, apr_bucket_immortal_create(" ", 1, brigade->bucket_alloc));
    if (!record->filter_init_func || record->filter_init_func(&filter) == OK) {
        ap_pass_brigade(&filter, brigade);
    }
    apr_brigade_destroy(brigade);
}

const char *aix_rehearse_header(request_rec *r, const char *name, const char *value)
{
    ap_filter_rec_t *rules = ap_get_output_filter_handle("FIXUP_HEADERS_OUT");
    request_rec *copy;

    if (!rules) {
        return value;
    }
    copy = understudy(r);
    apr_table_set(copy->headers_out, name, value);
    rehearse(copy, rules);
    return apr_table_get(copy->headers_out, name);
}

const char *aix_rehearse_encoding(request_rec *r, ap_filter_rec_t *compressor)
{
    request_rec *copy = understudy(r);

    /* For a 304 it decides as for the 200, but starts no compression. */
    copy->status = HTTP_NOT_MODIFIED;
    apr_table_setn(copy->subprocess_env, "filter-errordocs", "1");
    rehearse(copy, compressor);
    return apr_table_get(copy->headers_out, "Content-Encoding");
}

typedef struct {
    ap_filter_t filter;
    void *context_at_passing;
} by_type_trial;

static apr_status_t note_passing(ap_filter_t *end, apr_bucket_brigade *brigade)
{
    by_type_trial *trial = end->ctx;

    trial->context_at_passing = trial->filter.ctx;
    return discard_brigade(end, brigade);
}

int aix_stands_aside(request_rec *r, ap_filter_rec_t *by_type)
{
    request_rec *copy = understudy(r);
    by_type_trial trial = {.filter = {.frec = by_type, .r = copy, .c = r->connection}};
    ap_filter_t end = {.frec = filter_record(r, "autoindex_trial", note_passing, AP_FTYPE_NETWORK),
                       .ctx = &trial, .c = r->connection};
    void *own_context;

    trial.filter.next = &end;
    copy->output_filters = copy->proto_output_filters = &trial.filter;
    if (!by_type->filter_init_func || by_type->filter_init_func(&trial.filter) != OK) {
        return 0;
    }
    own_context = trial.filter.ctx;
    ap_pass_brigade(&trial.filter, apr_brigade_create(r->pool, r->connection->bucket_alloc));
    /* For another type, mod_filter leaves the chain and passes the brigade on. The real filter
     * might do that too, for want of a picture, but it would run with a context of its own. */
    return copy->output_filters == &end && own_context && trial.context_at_passing == own_context;
}
