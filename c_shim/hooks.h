/* Every hook in httpd's headers, by what it can do to a look-up. The includer defines the macros.
 * A test fails on a hook that is missing here. */

/* The look-up of a file runs these. They can refuse it, move it or type it. */
FILE_LOOKUP(create_request)
FILE_LOOKUP(map_to_storage)
FILE_LOOKUP(dirwalk_stat)
FILE_LOOKUP(open_htaccess)
FILE_LOOKUP(post_perdir_config)
FILE_LOOKUP(type_checker)
FILE_LOOKUP(fixups)

/* The look-up of a URL, such as that of an index file, runs these first. */
URL_MAPPING(quick_handler)
#if AP_MODULE_MAGIC_AT_LEAST(20120211, 109)
URL_MAPPING(pre_translate_name)
#endif
URL_MAPPING(translate_name)

/* These can refuse a visitor. httpd skips them for a subrequest with its parent's configuration. */
ACCESS(header_parser)
ACCESS(access_checker)
ACCESS(access_checker_ex)
ACCESS(force_authn)
ACCESS(check_user_id)
ACCESS(auth_checker)

/* A look-up can run these, but they only report, or answer one of the hooks above. */
BYSTANDER(default_port)
BYSTANDER(error_log)
BYSTANDER(expr_lookup)
BYSTANDER(generate_log_id)
BYSTANDER(http_scheme)
BYSTANDER(note_auth_failure)
BYSTANDER(ssl_conn_is_ssl)
BYSTANDER(ssl_var_lookup)

/* mod_proxy runs these from its own hooks, for a URL that a ProxyPass or a rewrite rule names. */
BYSTANDER(proxy_canon_handler)
BYSTANDER(proxy_check_trans)

/* Only mod_session runs these, from a hook of its own that is not known to be harmless. */
BYSTANDER(session_decode)
BYSTANDER(session_encode)
BYSTANDER(session_load)
BYSTANDER(session_save)

/* No look-up runs these. */

/* Start, restart and the processes. */
ELSEWHERE(check_config) ELSEWHERE(child_init) ELSEWHERE(child_status) ELSEWHERE(child_stopping)
ELSEWHERE(dbd_post_connect) ELSEWHERE(drop_privileges) ELSEWHERE(end_generation) ELSEWHERE(fatal_exception)
ELSEWHERE(get_mgmt_items) ELSEWHERE(monitor) ELSEWHERE(mpm) ELSEWHERE(mpm_get_name) ELSEWHERE(mpm_query)
ELSEWHERE(mpm_register_timed_callback) ELSEWHERE(open_logs) ELSEWHERE(optional_fn_retrieve)
ELSEWHERE(post_config) ELSEWHERE(pre_config) ELSEWHERE(pre_mpm) ELSEWHERE(proxy_section_post_config)
ELSEWHERE(test_config) ELSEWHERE(watchdog_exit) ELSEWHERE(watchdog_init) ELSEWHERE(watchdog_need)
ELSEWHERE(watchdog_step)

/* Connections, and a request before any cache is asked. */
ELSEWHERE(create_connection) ELSEWHERE(get_pollfd_from_conn) ELSEWHERE(insert_network_bucket)
ELSEWHERE(post_read_request) ELSEWHERE(pre_close_connection) ELSEWHERE(pre_connection)
ELSEWHERE(pre_read_request) ELSEWHERE(process_connection) ELSEWHERE(protocol_get) ELSEWHERE(protocol_propose)
ELSEWHERE(protocol_switch) ELSEWHERE(resume_connection) ELSEWHERE(ssl_add_cert_files)
ELSEWHERE(ssl_add_fallback_cert_files) ELSEWHERE(ssl_answer_challenge) ELSEWHERE(ssl_bind_outgoing)
ELSEWHERE(ssl_ocsp_get_resp_hook) ELSEWHERE(ssl_ocsp_prime_hook) ELSEWHERE(suspend_connection)

/* Handlers, filters and logs. */
ELSEWHERE(cache_cache_status) ELSEWHERE(dav_deliver_report) ELSEWHERE(dav_find_liveprop)
ELSEWHERE(dav_gather_propsets) ELSEWHERE(dav_gather_reports) ELSEWHERE(dav_insert_all_liveprops)
ELSEWHERE(dav_method_precondition) ELSEWHERE(get_suexec_identity) ELSEWHERE(handler)
ELSEWHERE(insert_error_filter) ELSEWHERE(insert_filter) ELSEWHERE(log_transaction) ELSEWHERE(proxy_create_req)
ELSEWHERE(proxy_fixups) ELSEWHERE(proxy_post_request) ELSEWHERE(proxy_pre_request)
ELSEWHERE(proxy_request_status) ELSEWHERE(proxy_scheme_handler) ELSEWHERE(status_hook)
ELSEWHERE(xml2enc_preprocess)
