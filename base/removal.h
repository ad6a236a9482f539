#ifndef BASE_REMOVAL_H
#define BASE_REMOVAL_H

/* Removes a file, or a folder and all in it. It follows no link and enters no other mount. */
void remove_tree(const char *path);

#endif
