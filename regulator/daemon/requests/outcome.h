/* How a request ended. Every failure comes with its reason in words, too. */
#pragma once

enum request_outcome {
    REQUEST_DONE,
    REQUEST_NOT_ALLOWED, /* to this caller, or with this PIN */
    REQUEST_UNKNOWN,     /* no such request, point or alarm */
    REQUEST_WRONG_VALUE, /* it would be refused whoever asked */
    REQUEST_FAILED,      /* the controller cannot do it now: FIRST START, or the disk */
};
