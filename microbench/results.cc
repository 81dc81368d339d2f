#include "microbench/results.hpp"

#include <algorithm>

double median(std::vector<double> values)
{
    std::sort(values.begin(), values.end());
    return (values.at((values.size() - 1) / 2) + values.at(values.size() / 2)) / 2;
}

double median_ratio(const std::vector<double> &above, const std::vector<double> &below)
{
    std::vector<double> ratios = above;
    for (size_t i = 0; i < ratios.size(); i++)
        ratios[i] /= below.at(i);
    return median(ratios);
}
