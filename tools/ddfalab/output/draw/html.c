#include "tools/ddfalab/output/draw/html.h"

#include <math.h>

#include "common/units.h"
#include "tools/ddfalab/output/draw/markup.h"

static const char style[] =
    ":root { color-scheme: only light }\n"
    "body { margin: 0 auto; max-width: 1120px; padding: 8px 16px 32px; font: 16px/1.45 system-ui, sans-serif;\n"
    "  color: #222; background: #fff; overflow-wrap: anywhere }\n"
    "h1 { font-size: 1.6em; margin: .6em 0 .2em } h2 { font-size: 1.2em; margin: 1.4em 0 .4em }\n"
    "h3 { font-size: 1em; margin: 1em 0 .2em } p { margin: .4em 0 } ul { margin: .3em 0; padding-left: 1.3em }\n"
    ".note { color: #555; font-size: .9em } small { color: #555; white-space: nowrap }\n"
    ".figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); gap: 8px;\n"
    "  margin: 12px 0 }\n"
    ".figures div { background: #f2f5f8; border-radius: 6px; padding: 8px 12px; font-size: .9em }\n"
    ".figures b { display: block; font-size: 1.6em }\n"
    ".panels { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 320px), 1fr)); gap: 16px }\n"
    "figure { margin: 0 } figcaption { font-weight: bold } .chart { width: 100%; max-width: 540px; height: auto }\n"
    ".legend { display: flex; flex-wrap: wrap; gap: 2px 14px }\n"
    ".table { overflow-x: auto } table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }\n"
    "th, td { padding: 4px 8px; border-bottom: 1px solid #ddd; text-align: right; overflow-wrap: normal }\n"
    "thead th { vertical-align: bottom; font-size: .9em }\n"
    ".text { text-align: left } td.name { text-align: left; min-width: 6em; overflow-wrap: anywhere }\n"
    "@media (max-width: 600px) { table { font-size: .8em } th, td { padding: 4px 3px } .wide { display: none }\n"
    "  thead th { font-weight: normal } td.name { min-width: 5em } }\n"
    "@media print { figure, table { break-inside: avoid } }\n";

void html_begin(const char *title, const char *name, const char *own_style, FILE *out)
{
    /* The policy has the browser refuse any request, whatever a name may hold. */
    fprintf(out,
            "<!DOCTYPE html>\n<html lang='en'>\n<meta charset='utf-8'>\n"
            "<meta name='viewport' content='width=device-width, initial-scale=1'>\n"
            "<meta http-equiv='Content-Security-Policy' "
            "content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:\">\n"
            "<link rel='icon' href='data:,'>\n<title>%s ",
            title);
    markup_text(name, out);
    fprintf(out, "</title>\n<style>\n%s%s</style>\n<body>\n<h1>%s ", style, own_style, title);
    html_name(name, out);
    fputs("</h1>\n", out);
}

void html_end(FILE *out)
{
    fputs("</body>\n</html>\n", out);
}

/* The isolation keeps a name in a right-to-left script from reordering what follows it. */
void html_name(const char *name, FILE *out)
{
    fputs("<bdi>", out);
    markup_text(name, out);
    fputs("</bdi>", out);
}

void html_item(const char *text, FILE *out)
{
    fputs("<li>", out);
    markup_text(text, out);
    fputs("</li>\n", out);
}

void html_number_cell(double value, int decimals, FILE *out)
{
    if (isfinite(value))
        fprintf(out, "<td>%.*f</td>", decimals, without_minus_zero(value, decimals));
    else
        fputs("<td>&ndash;</td>", out);
}
