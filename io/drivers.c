#include "io/drivers.h"

#include "core/text.h"
#include "io/boards/boards.h"
#include "io/epsnet/epsnet.h"
#include "io/meters/request.h"

static const struct driver *const drivers[] = {
    &sbps02_driver,  &pcio01_driver, &pbio03_driver,    &pbi03_driver,      &pcnt02_driver,
    &pao01_driver,   &modbus_driver, &gpio_driver,      &file_driver,       &station_driver,
    &mbus_driver,    &cf50_driver,   &svm840_driver,    &hw3dp_driver,      &hd3dp_driver,
    &mt200_driver,   &tonava_driver, &multical2_driver, &multical2x_driver, &multical3_driver,
    &pcio31s_driver, &tc600_driver,  &cd7251_driver,    &cd7252_driver,     &mqtt_driver,
};

const struct driver *driver_find(const char *name, bool on_request, struct error *error)
{
    const char *names[COUNT(drivers) + 1] = {0};
    for (size_t i = 0, count = 0; i < COUNT(drivers); i++) {
        if (text_is(name, drivers[i]->name))
            return drivers[i];
        if (!on_request || drivers[i]->on_request)
            names[count++] = drivers[i]->name;
    }
    settings_choose(name, names, error);
    return NULL;
}
