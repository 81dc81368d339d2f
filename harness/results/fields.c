#include "harness/results/fields.h"

#include <limits.h>

static const char *const type_names[] = {
    [FIELD_TEXT] = "a string",
    [FIELD_BOOLEAN] = "true or false",
    [FIELD_INTEGER] = "a whole number",
    [FIELD_COUNT] = "a whole number that is not negative",
    [FIELD_ROUND] = "a whole number from 0 to 2147483647",
    [FIELD_AMOUNT] = "a number that is not negative",
    [FIELD_OBJECT] = "an object",
    [FIELD_LIST] = "a list",
    [FIELD_TEXT_LIST] = "a list of strings",
};

static bool is_text_list(const json_t *value)
{
    for (size_t i = 0; i < json_array_size(value); i++)
        if (!json_is_string(json_array_get(value, i)))
            return false;
    return json_is_array(value);
}

static bool has_type(const json_t *value, enum field_type type)
{
    json_int_t integer = json_integer_value(value);
    switch (type) {
    case FIELD_TEXT:
        return json_is_string(value);
    case FIELD_BOOLEAN:
        return json_is_boolean(value);
    case FIELD_INTEGER:
        return json_is_integer(value);
    case FIELD_COUNT:
        return json_is_integer(value) && integer >= 0;
    case FIELD_ROUND:
        return json_is_integer(value) && integer >= 0 && integer <= INT_MAX;
    case FIELD_AMOUNT:
        return json_is_number(value) && json_number_value(value) >= 0;
    case FIELD_OBJECT:
        return json_is_object(value);
    case FIELD_LIST:
        return json_is_array(value);
    case FIELD_TEXT_LIST:
        return is_text_list(value);
    }
    return false;
}

bool fields_check(const json_t *object, const struct field *table, struct json_fault *fault)
{
    if (!json_is_object(object))
        return fail(&fault->error, "expected an object");
    for (const struct field *field = table; field->key; field++) {
        const json_t *value = json_object_get(object, field->key);
        if (!value || json_is_null(value)) {
            if (field->required)
                return fail_at_key(fault, object, field->key, "'%s' is missing", field->key);
        } else if (!has_type(value, field->type)) {
            return fail_at_key(fault, object, field->key, "'%s' must be %s", field->key,
                               type_names[field->type]);
        }
    }
    return true;
}

const char *field_text(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}
