/* The colours of Okabe and Ito, which stay apart under the common kinds of colour blindness. Nothing that is drawn
 * relies on colour alone: lines also differ in their dashes, and points in their shapes. */
#pragma once

#define COLOUR_BLUE "#0072b2"
#define COLOUR_ORANGE "#e69f00"
#define COLOUR_GREEN "#009e73"
#define COLOUR_BLACK "#222222"
#define COLOUR_PURPLE "#cc79a7"
#define COLOUR_SKY "#56b4e9"
#define COLOUR_VERMILION "#d55e00"
#define COLOUR_GREY "#888888"
