/* slow_mount FOLDER MOUNT_POINT
 *
 * Shows the names, sizes and dates under FOLDER as a far server would: each name in a path takes 1 ms to look
 * up, whether it exists or not, and the kernel may cache nothing. Look-ups run in parallel. Files cannot be read.
 */
#define _GNU_SOURCE
#define FUSE_USE_VERSION FUSE_MAKE_VERSION(3, 12)
#include <errno.h>
#include <ftw.h>
#include <fuse_lowlevel.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

enum { DELAY_MICROSECONDS = 1000, MAX_NODES = 20000, MAX_DEPTH = 16, THREADS = 256 };

/* By inode number. */
static struct node {
    fuse_ino_t parent;
    char *name;
    struct stat attributes;
} nodes[MAX_NODES];
static fuse_ino_t node_end = FUSE_ROOT_ID;

static int add_node(const char *path, const struct stat *attributes, int kind, struct FTW *place)
{
    static fuse_ino_t parents[MAX_DEPTH + 1];

    if (kind == FTW_NS || node_end == MAX_NODES || place->level == MAX_DEPTH)
        return -1;
    nodes[node_end] = (struct node){parents[place->level], strdup(path + place->base), *attributes};
    nodes[node_end].attributes.st_ino = node_end;
    parents[place->level + 1] = node_end++;
    return 0;
}

static void look_up(fuse_req_t request, fuse_ino_t parent, const char *name)
{
    usleep(DELAY_MICROSECONDS);
    for (fuse_ino_t node = parent + 1; node < node_end; node++) {
        if (nodes[node].parent == parent && strcmp(nodes[node].name, name) == 0) {
            fuse_reply_entry(request, &(struct fuse_entry_param){.ino = node, .attr = nodes[node].attributes});
            return;
        }
    }
    fuse_reply_err(request, ENOENT);
}

/* No wait here: the kernel asks this after the look-up, for the same stat. */
static void get_attributes(fuse_req_t request, fuse_ino_t node, struct fuse_file_info *file)
{
    (void)file;
    fuse_reply_attr(request, &nodes[node].attributes, 0);
}

static void read_folder(fuse_req_t request, fuse_ino_t folder, size_t room, off_t last, struct fuse_file_info *file)
{
    char buffer[32768];
    size_t used = 0;

    (void)file;
    room = room < sizeof buffer ? room : sizeof buffer;
    for (fuse_ino_t node = last + 1; node < node_end; node++) {
        if (nodes[node].parent != folder)
            continue;
        size_t size =
            fuse_add_direntry(request, buffer + used, room - used, nodes[node].name, &nodes[node].attributes, node);
        if (size > room - used)
            break;
        used += size;
    }
    fuse_reply_buf(request, buffer, used);
}

int main(int count, char **arguments)
{
    static const struct fuse_lowlevel_ops operations = {
        .lookup = look_up, .getattr = get_attributes, .readdir = read_folder};

    if (count != 3 || nftw(arguments[1], add_node, MAX_DEPTH, FTW_PHYS) != 0) {
        fprintf(stderr, "usage: slow_mount FOLDER MOUNT_POINT, with under %d entries in FOLDER\n", MAX_NODES);
        return 2;
    }
    /* Root's servers run as another user. */
    char *options[] = {arguments[0], geteuid() == 0 ? "-oro,allow_other" : "-oro"};
    struct fuse_args fuse_arguments = FUSE_ARGS_INIT(2, options);
    struct fuse_session *session = fuse_session_new(&fuse_arguments, &operations, sizeof operations, NULL);
    if (!session || fuse_set_signal_handlers(session) != 0 || fuse_session_mount(session, arguments[2]) != 0)
        return 1;

    /* By default a sleep may be 50 microseconds longer. */
    prctl(PR_SET_TIMERSLACK, 1);
    struct fuse_loop_config *loop = fuse_loop_cfg_create();
    fuse_loop_cfg_set_max_threads(loop, THREADS);
    fuse_loop_cfg_set_idle_threads(loop, THREADS);
    fuse_session_loop_mt(session, loop);
    fuse_session_unmount(session);
    return 0;
}
