#include <stdlib.h>
#define ZLIB_CONST
#include <zlib.h>

#include "common/units.h"
#include "tests/unit/sites_support.h"
#include "tools/ddfalab/sites/unpack.h"

TestSuite(site_links, .timeout = 30);

#define K7_HEAD                                                                                                        \
    "{\"location\": \"x, y\", \"type\": \"survey\"}\ndatetime,src,dst,channel,mean_rssi,pdr\nnoon,7,3,,-60,1\n"
#define K7_TAIL "noon,3,7,11,-50,1\nnoon,7,3,12,-70,1\nnoon,7,9,12,-80.5,1\n"

static void expect_survey(struct site *site)
{
    static const struct {
        uint32_t sender, receiver;
        double rssi_dbm;
    } links[] = {{0, 1, -65}, {0, 2, -80.5}, {1, 0, -50}};
    cr_assert_not_null(site);
    cr_assert(site->shape == SITE_LINKS && site->count == 3 && site->link_count == ARRAY_LENGTH(links));
    cr_expect_str_eq(site->clusters[0].name, "7");
    cr_expect_str_eq(site->clusters[2].name, "9");
    for (size_t i = 0; i < ARRAY_LENGTH(links); i++) {
        cr_expect(site->links[i].sender == links[i].sender && site->links[i].receiver == links[i].receiver);
        cr_expect_float_eq(to_db(site->links[i].gain), links[i].rssi_dbm, 1e-9);
    }
    site_destroy(site);
}

Test(site_links, repeats_are_averaged_and_directions_kept)
{
    expect_survey(read_site(K7_HEAD K7_TAIL));
    expect_survey(read_site("From;To;RSSI (dBm)\n7;3;-65\n3;7;-50 dBm\n7;9;-80,5\n"));
}

static size_t pack(const char *text, void *packed, size_t room)
{
    z_stream stream = {
        .next_in = (const Bytef *)text, .avail_in = (uInt)strlen(text), .next_out = packed, .avail_out = (uInt)room};
    cr_assert_eq(deflateInit2(&stream, 6, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY), Z_OK);
    cr_assert_eq(deflate(&stream, Z_FINISH), Z_STREAM_END);
    deflateEnd(&stream);
    return stream.total_out;
}

Test(site_links, gzip_is_read_whole_or_not_at_all)
{
    char packed[512];
    size_t size = pack(K7_HEAD, packed, sizeof packed);
    size += pack(K7_TAIL, packed + size, sizeof packed - size);
    const struct site_options options = {.quiet = true};
    struct error error;
    expect_survey(site_parse("file", packed, size, &options, &error));

    cr_expect_null(site_parse("file", packed, size - 1, &options, &error));
    cr_expect_not_null(strstr(error.text, "cut short"), "%s", error.text);

    const size_t plain_size = strlen(K7_HEAD K7_TAIL);
    cr_expect_null(unpack_gzip(packed, &(size_t){size}, plain_size - 1, &error));
    cr_expect_not_null(strstr(error.text, "limit"), "%s", error.text);
    char *const plain = unpack_gzip(packed, &(size_t){size}, plain_size, &error);
    cr_expect_str_eq(plain, K7_HEAD K7_TAIL);
    free(plain);

    packed[size - 6] ^= 1;
    cr_expect_null(site_parse("file", packed, size, &options, &error));
    cr_expect_not_null(strstr(error.text, "damaged"), "%s", error.text);
}

Test(site_links, bad_links_are_named)
{
    expect_refusal("src,dst,rssi\na,b,-60\na,a,-60\n", "line 3: it links \"a\" to itself");
    expect_refusal("src,dst,rssi\na,,-60\n", "line 2: dst is empty");
    expect_refusal("src,dst,rssi\na,b,loud\n", "line 2: rssi is \"loud\"");
}

Test(site_links, a_graph_keeps_its_numbers_and_lone_vertices)
{
    struct site *const site = read_site("4 3 \n3 1 2\n1 2 1\n\n1 3 0.5\n");
    cr_assert(site->shape == SITE_GRAPH && site->count == 4 && site->link_count == 4);
    cr_expect_str_eq(site->clusters[3].name, "4");
    const struct link expected[] = {{0, 1, 1}, {0, 2, 2.5}, {1, 0, 1}, {2, 0, 2.5}};
    for (size_t i = 0; i < ARRAY_LENGTH(expected); i++)
        cr_expect(site->links[i].sender == expected[i].sender && site->links[i].receiver == expected[i].receiver &&
                  site->links[i].gain == expected[i].gain);
    site_destroy(site);
}

Test(site_links, bad_graphs_are_named)
{
    expect_refusal("3 2\n1 2 1\n", "promises 2 edges, but 1 follow");
    expect_refusal("3 1\n1 2 1\n2 3 1\n", "promises 1 edges, but 2 follow");
    expect_refusal("3 1\n0 2 1\n", "line 2: a vertex is \"0\"");
    expect_refusal("3 1\n1 4 1\n", "from 1 to 3");
    expect_refusal("3 1\n1 2 -1\n", "line 2: the weight is \"-1\"");
    expect_refusal("3000000 1\n1 2 1\n", "limit is 2000000");
    expect_refusal("3 1\n4 2\n", "no header");
}
